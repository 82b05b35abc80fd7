import { runSuite } from '../support/suites'

runSuite('validation')
