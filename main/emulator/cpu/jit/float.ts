// The host's arithmetic gives the right bits while FPSCR is in its default mode, and the right flags
// once the sticky IXC is set and the result is an ordinary number. Anything else goes to the interpreter.
import type { Op } from '../execute'
import { NEGATE_ADDEND, NEGATE_PRODUCT, TO_ZERO } from '../execute/float'
import { FZ, IXC, RMODE, SIGN } from '../fpu/round'
import { type Instruction, NONE } from '../instruction'
import { C, FPSCR, N, V, Z } from '../layout'
import { DOUBLE, type Emitter, FLOAT0, FLOAT1, T0, type Translate } from './emitter'
import { not } from './integer'
import { setWord, word } from './registers'
import { type Code, f32, f64, get, i32, i64, int, select, set, tee, when } from './wasm'

const { and, or } = i32
const ZERO = f32.value(0)
const RESULT = get(FLOAT0)
const DEFAULT_MODE = i32.eq(and(word(FPSCR), int(RMODE | FZ | IXC)), int(IXC))

function single(slot: number): Code {
  return slot === NONE ? ZERO : f32.load(int(0), 4 * slot)
}

function negated(i: Instruction, term: number, value: Code): Code {
  return i.variant & term ? f32.neg(value) : value
}

function isFinite(value: Code): Code {
  return f32.lt(f32.abs(value), f32.value(Infinity))
}

/** Above the smallest normal number, which may itself have been rounded up from an underflow. */
function isNormal(value: Code): Code {
  return and(f32.gt(f32.abs(value), f32.value(2 ** -126)), isFinite(value))
}

function isZero(value: Code): Code {
  return f32.eq(value, ZERO)
}

/** `value` goes to FLOAT0, where `ordinary` can test it. */
function compute(e: Emitter, i: Instruction, value: Code, ordinary: Code): Code {
  return [set(FLOAT0, value), when(and(DEFAULT_MODE, ordinary), f32.store(int(0), 4 * i.sd, RESULT), e.callPure())]
}

function product(i: Instruction): Code {
  return negated(i, NEGATE_PRODUCT, f32.mul(single(i.sn), single(i.sm)))
}

function isOrdinaryProduct(i: Instruction, value: Code): Code {
  return or(isNormal(value), and(isZero(value), or(isZero(single(i.sn)), isZero(single(i.sm)))))
}

function vmla(e: Emitter, i: Instruction): Code {
  const sum = f32.add(negated(i, NEGATE_ADDEND, single(i.sd)), tee(FLOAT1, product(i)))
  return compute(e, i, sum, and(isOrdinaryProduct(i, get(FLOAT1)), isFinite(RESULT)))
}

/** A double holds the product exactly. Rounding the sum twice is wrong only if it lands midway between two singles. */
function vfma(e: Emitter, i: Instruction): Code {
  const exact = f64.mul(f64.promote(negated(i, NEGATE_PRODUCT, single(i.sn))), f64.promote(single(i.sm)))
  const sum = tee(DOUBLE, f64.add(exact, f64.promote(negated(i, NEGATE_ADDEND, single(i.sd)))))
  const notMidway = i32.ne(and(i32.wrap(i64.bits(get(DOUBLE))), int(0x1fff_ffff)), int(0x1000_0000))
  return compute(e, i, f32.demote(sum), or(and(isNormal(RESULT), notMidway), f64.eq(get(DOUBLE), f64.promote(ZERO))))
}

function vcmp(e: Emitter, i: Instruction): Code {
  const [a, b] = [single(i.sd), single(i.sm)]
  const flags = select(f32.lt(a, b), int(0x8000_0000), select(f32.eq(a, b), int(0x6000_0000), int(0x2000_0000)))
  const ordinary = and(or(f32.lt(a, b), f32.ge(a, b)), i32.eqz(and(word(FPSCR), int(FZ))))
  return when(ordinary, setWord(FPSCR, or(and(word(FPSCR), int(0x0fff_ffff)), flags)), e.callPure())
}

function vmrs(e: Emitter, i: Instruction): Code {
  if (i.rd !== NONE) return e.set(i.rd, word(FPSCR))
  return [
    e.set(N, tee(T0, word(FPSCR))),
    e.set(Z, and(not(get(T0)), int(0x4000_0000))),
    e.set(C, and(i32.shrU(get(T0), int(29)), int(1))),
    e.set(V, i32.shl(get(T0), int(3))),
  ]
}

function toInteger(e: Emitter, i: Instruction): Code {
  if (i.width !== 32 || i.variant !== TO_ZERO) return e.callPure()
  const scaled = tee(FLOAT0, f32.mul(single(i.sm), f32.value(2 ** i.amount)))
  const fits = i.signed
    ? f32.lt(f32.abs(scaled), f32.value(2 ** 31))
    : and(f32.ge(scaled, ZERO), f32.lt(RESULT, f32.value(2 ** 32)))
  return when(and(DEFAULT_MODE, fits), setWord(i.sd, (i.signed ? i32.truncS : i32.truncU)(RESULT)), e.callPure())
}

function fromInteger(e: Emitter, i: Instruction): Code {
  if (i.width !== 32) return e.callPure()
  return compute(e, i, f32.mul((i.signed ? f32.convertS : f32.convertU)(word(i.sm)), f32.value(2 ** -i.amount)), int(1))
}

export const FLOAT: Partial<Record<Op, Translate>> = {
  vadd: (e, i) => compute(e, i, f32.add(single(i.sn), single(i.sm)), isFinite(RESULT)),
  vsub: (e, i) => compute(e, i, f32.sub(single(i.sn), single(i.sm)), isFinite(RESULT)),
  vmul: (e, i) => compute(e, i, product(i), isOrdinaryProduct(i, RESULT)),
  vdiv: (e, i) =>
    compute(e, i, f32.div(single(i.sn), single(i.sm)), or(isNormal(RESULT), and(isZero(RESULT), isZero(single(i.sn))))),
  vsqrt: (e, i) => compute(e, i, f32.sqrt(single(i.sm)), isFinite(RESULT)),
  vmla,
  vfma,
  vabs: (_, i) => setWord(i.sd, and(word(i.sm), int(~SIGN))),
  vneg: (_, i) => setWord(i.sd, i32.xor(word(i.sm), int(SIGN))),
  vcmp,
  vmov: (e, { slots }) => slots.map((slot, k) => (k % 2 === 0 ? e.set(slot, e.get(slots[k + 1])) : [])),
  vmovImmediate: (_, i) => setWord(i.sd, int(i.imm)),
  vmrs,
  vmsr: (e) => e.callPure(),
  toHalf: (e) => e.callPure(),
  fromHalf: (e) => e.callPure(),
  toInteger,
  fromInteger,
}
