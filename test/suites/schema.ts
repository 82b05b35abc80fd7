import { runSuite } from '../support/suites'

runSuite('schema')
