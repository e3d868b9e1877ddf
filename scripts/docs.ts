import { writeFileSync } from 'node:fs'
import { peripheralsPage } from './peripherals-page'

void peripheralsPage().then((page) => writeFileSync('docs/peripherals.md', page))
