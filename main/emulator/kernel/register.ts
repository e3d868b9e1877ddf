/**
 * What firmware can do to a field, in the manual's notation. `w` reads as 0 and is not stored,
 * `rs` can only be set, `rc_w1` and `rc_w0` clear on writing that value, `rc_r` clears on reading.
 */
export type Access = 'rw' | 'r' | 'w' | 'rs' | 'rc_w1' | 'rc_w0' | 'rc_r'

export interface FieldOptions<T> {
  access?: Access
  reset?: number
  /** Computes the value when it is read. No side effects: debuggers call it too. */
  read?: () => T
  /** Runs on each write that reaches the field, once the whole register is stored. For `w`, `rs` and `rc_w1`, only if a 1 was written. */
  write?: (value: T) => void
  /** Runs after a write that changed the stored value. */
  changed?: (value: T) => void
  /** While this holds, writes leave the field as it is. */
  locked?: () => boolean
  /** Marks a field that is stored but has no effect, naming the feature. Changing it raises `unmodelled`. */
  unmodelled?: string
  /** Why the field can never change as things stand, for `stuck-polling`; undefined if it still can. */
  stuck?: () => string | undefined
}

export interface Field<T = unknown> extends FieldOptions<T> {
  readonly position: number
  readonly width: number
  readonly boolean: boolean
}

export function field(position: number, width: number, options: FieldOptions<number> = {}): Field<number> {
  return { ...options, position, width, boolean: false }
}

export function flag(position: number, options: FieldOptions<boolean> = {}): Field<boolean> {
  return { ...options, position, width: 1, boolean: true }
}

export type Fields = Record<string, Field<number> | Field<boolean>>

export interface RegisterOptions {
  /** Bits outside every field that read as 1. */
  reserved?: number
  /** Runs before firmware reads or writes, to bring lazily computed state up to the present. */
  sync?: () => void
  /**
   * Up to when, on the scale of `Scheduler.now`, reads go on giving the present value and doing nothing, barring events.
   * It lets the core skip a loop that polls. Needed only beside `sync`, `afterRead` or a computed field.
   */
  steadyUntil?: () => number
  /** Side effects of a read by firmware or DMA. `size` is in bytes. */
  afterRead?: (size: number) => void
  /** Runs after the fields' own hooks. `data` is what was written, whether stored or not. */
  afterWrite?: (data: number, before: number, size: number) => void
  /** While this holds, writes are ignored. */
  locked?: () => boolean
}

/** A field as the register holds it. */
export interface NamedField extends Omit<Field<number | boolean>, 'write' | 'changed'> {
  readonly name: string
  readonly mask: number
  write?(value: number | boolean): void
  changed?(value: number | boolean): void
}

/** A register whose fields are properties. Assigning one is the hardware's doing: no access rule, no hook. */
export type RegisterWith<F extends Fields> = Register & {
  -readonly [Name in keyof F]: F[Name] extends Field<infer T> ? T : never
}

export interface RegisterOwner {
  readonly name: string
  unmodelled(subject: string, feature: string): void
}

export class Register {
  /** The stored bits, as a signed 32-bit integer. */
  value: number
  readonly resetValue: number
  readonly fields: readonly NamedField[]
  private readonly masks: Record<Access, number> = { rw: 0, r: 0, w: 0, rs: 0, rc_w1: 0, rc_w0: 0, rc_r: 0 }
  private readonly computed: readonly NamedField[]
  private readonly lockable: readonly NamedField[]
  private readonly hooked: readonly NamedField[]

  constructor(
    readonly owner: RegisterOwner,
    readonly name: string,
    readonly offset: number,
    fields: Fields,
    private readonly options: RegisterOptions,
  ) {
    this.fields = Object.entries(fields).map(([fieldName, declared]) => named(fieldName, declared))
    let reset = options.reserved ?? 0
    for (const { access = 'rw', mask, position, reset: value = 0 } of this.fields) {
      this.masks[access] |= mask
      reset |= (value << position) & mask
    }
    this.value = this.resetValue = reset | 0
    this.computed = this.fields.filter((each) => each.read)
    this.lockable = this.fields.filter((each) => each.locked)
    this.hooked = this.fields.filter((each) => each.write ?? each.changed ?? each.unmodelled)
  }

  /** As the manual writes it: `RCC_CR`. */
  get fullName(): string {
    return `${this.owner.name}_${this.name}`
  }

  /** The value that firmware would read, without side effects. */
  peek(): number {
    this.options.sync?.()
    let value = this.value
    for (const { mask, position, read } of this.computed)
      value = (value & ~mask) | ((Number(read?.()) << position) & mask)
    return value
  }

  steadyUntil(): number {
    const { steadyUntil, sync, afterRead } = this.options
    if (!steadyUntil && (sync || afterRead || this.computed.length > 0)) return -Infinity
    return this.peek() & this.masks.rc_r ? -Infinity : (steadyUntil?.() ?? Infinity)
  }

  read(size: number): number {
    const value = this.peek()
    this.value &= ~this.masks.rc_r
    this.options.afterRead?.(size)
    return value
  }

  /** `lanes` masks the bytes that the access covers. */
  write(data: number, lanes: number, size: number): void {
    const { masks, options } = this
    options.sync?.()
    if (options.locked?.()) return
    for (const each of this.lockable) if (each.locked?.()) lanes &= ~each.mask
    const before = this.value
    const ones = data & lanes
    const cleared = (lanes & masks.rw) | (ones & masks.rc_w1) | (~data & lanes & masks.rc_w0)
    const after = (before & ~cleared) | (ones & (masks.rw | masks.rs))
    this.value = after
    const reached = (lanes & ~(masks.w | masks.rs | masks.rc_w1 | masks.r)) | (ones & ~masks.r)
    for (const each of this.hooked) {
      if ((reached & each.mask) === 0) continue
      const stored = (each.mask & masks.w) === 0
      const differs = stored && ((before ^ after) & each.mask) !== 0
      if (each.unmodelled && (stored ? differs && (after ^ this.resetValue) & each.mask : true)) {
        this.owner.unmodelled(`${this.fullName}.${each.name}`, each.unmodelled)
      }
      each.write?.(valueOf(each, (data & lanes) | (before & ~lanes)))
      if (differs) each.changed?.(valueOf(each, after))
    }
    options.afterWrite?.(ones, before, size)
  }
}

/** Every property is spelled out, so that all fields have one shape and access to them stays fast. */
function named(name: string, declared: Field<number> | Field<boolean>): NamedField {
  const { position, width, boolean, access, reset, read, write, changed, locked, unmodelled, stuck } = declared
  const mask = (-1 >>> (32 - width)) << position
  return { name, mask, position, width, boolean, access, reset, read, write, changed, locked, unmodelled, stuck }
}

function valueOf(each: NamedField, word: number): number | boolean {
  return each.boolean ? (word & each.mask) !== 0 : (word & each.mask) >>> each.position
}

/** Registers with one layout share a class, so that code serving GPIOA to GPIOH sees one shape. A memo, not state. */
const classes = new Map<string, typeof Register>()

function classFor(fields: Fields): typeof Register {
  const layout = Object.entries(fields)
  const key = layout.map(([name, { position, width, boolean }]) => `${name} ${position} ${width} ${boolean}`).join()
  const known = classes.get(key)
  if (known) return known
  const made = class extends Register {}
  for (const [name, declared] of layout) {
    const { mask, position } = named(name, declared)
    Object.defineProperty(made.prototype, name, {
      get: declared.boolean
        ? function (this: Register): boolean {
            return (this.value & mask) !== 0
          }
        : function (this: Register): number {
            return (this.value & mask) >>> position
          },
      set(this: Register, value: number | boolean) {
        this.value = (this.value & ~mask) | ((Number(value) << position) & mask)
      },
    })
  }
  classes.set(key, made)
  return made
}

export function createRegister<F extends Fields>(
  owner: RegisterOwner,
  name: string,
  offset: number,
  fields: F,
  options: RegisterOptions,
): RegisterWith<F> {
  return new (classFor(fields))(owner, name, offset, fields, options) as RegisterWith<F>
}
