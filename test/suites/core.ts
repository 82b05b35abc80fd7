import { otherFolders, runFolders } from '../support/run-folders'

runFolders(otherFolders())
