import type { Execute } from '../instruction'
import { BRANCH } from './branch'
import { DSP } from './dsp'
import { FLOAT } from './float'
import { INTEGER } from './integer'
import { MEMORY } from './memory'
import { SYSTEM } from './system'

type Name<Group> = Group extends Record<infer Key, Execute> ? Key : never

export type Op = Name<typeof INTEGER | typeof DSP | typeof MEMORY | typeof BRANCH | typeof SYSTEM | typeof FLOAT>

/** What each operation does. This is the reference; jit/ translates the common ones a second time. */
export const EXECUTE: Record<Op, Execute> = { ...INTEGER, ...DSP, ...MEMORY, ...BRANCH, ...SYSTEM, ...FLOAT }
