import { writeFileSync } from 'node:fs'
import { peripheralsPage } from './peripherals-page'
import { powerPage } from './power-page'

void peripheralsPage().then((page) => writeFileSync('docs/peripherals.md', page))
void powerPage().then((page) => writeFileSync('docs/power.md', page))
