import type { Cpu } from '../cpu'
import type { Instruction } from '../instruction'
export class Jit {
  constructor(readonly cpu: Cpu) {}
  tryRun(i: Instruction): boolean {
    return i.region !== null
  }
}
