import { join } from 'node:path'
import { listExamples } from '../main/firmware/examples'
import { buildExample, RESOURCES } from './toolchain'

for (const { id, source, firmware } of listExamples(join(RESOURCES, 'examples'))) {
  buildExample(source, firmware)
  console.log(`Built ${id}`)
}
