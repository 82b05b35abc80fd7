import { runSuite } from '../support/suites'

runSuite('core')
