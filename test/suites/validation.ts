import { FOLDERS_BY_SUITE, runFolders } from '../support/run-folders'

runFolders(FOLDERS_BY_SUITE.validation)
