import { Chip } from '../../main/emulator/chip'
import { Context } from '../../main/emulator/kernel/context'
import { OPEN, toGround, toVdd, toVolts } from '../../main/emulator/kernel/drive'
import { instant, SECOND } from '../../main/emulator/kernel/time'
import { World } from '../../main/emulator/kernel/world'
import { irqNumber } from '../../main/emulator/wiring/interrupts'

const SCB_SCR = 0xe000_ed10
const NVIC_ISER = 0xe000_e100
const NVIC_ICPR = 0xe000_e280
const LPMS = { stop0: 0, stop1: 1, stop2: 2, standby: 3, shutdown: 4 }

/** A powered chip with nothing on its pins, and ways to reach its registers by name. */
function testChip(segments, functions, options) {
  const world = new World()
  const context = new Context(world)
  let output = ''
  const print = (bytes) => (output += Buffer.from(bytes).toString('latin1'))
  const chip = new Chip(context, { variant: 'stm32l476', engine: 'jit', hse: 'either', lse: true, print, ...options })
  const pin = (name) => {
    const net = name === 'NRST' ? chip.nrst : chip.pins.get(name)
    if (!net) throw new Error(`There is no pin ${name}`)
    return net
  }
  // Made now, so that a snapshot fits any other test chip.
  const drivers = new Map([...chip.pins.keys(), 'NRST'].map((name) => [name, pin(name).driver('test')]))
  const registers = new Map()
  for (const { base, device } of chip.bus.mappings) {
    for (const register of device.registers ?? []) {
      registers.set(register.fullName, { register, address: base + register.offset })
    }
  }
  const find = (name) => {
    if (!registers.has(name)) throw new Error(`There is no register ${name}`)
    return registers.get(name)
  }
  const fieldOf = (name, fieldName) => {
    const field = find(name).register.fields.find((each) => each.name === fieldName)
    if (!field) throw new Error(`${name} has no field ${fieldName}`)
    return field
  }
  chip.program(segments)
  if (functions) chip.core.setFunctions(functions)
  chip.powerOn()

  const t = {
    chip,
    world,
    context,
    pin,
    /** What the firmware has printed through semihosting. */
    get output() {
      return output
    },
    address: (name) => find(name).address,
    /** `RCC_CR` or `RCC_CR.HSERDY`, as the core would read it; unsigned. */
    read(path, size = 4) {
      const [name, fieldName] = path.split('.')
      const value = chip.bus.read(find(name).address, size)
      if (!fieldName) return value >>> 0
      const { mask, position } = fieldOf(name, fieldName)
      return (value & mask) >>> position
    },
    write(name, value, size = 4) {
      chip.bus.write(find(name).address, value, size)
    },
    /** One write that changes the named fields and keeps the others; flags cleared by a 1 are left alone. */
    set(name, fields) {
      const { register } = find(name)
      let value = register.peek()
      for (const { access, mask } of register.fields) if (access === 'rc_w1') value &= ~mask
      for (const [fieldName, fieldValue] of Object.entries(fields)) {
        const { mask, position } = fieldOf(name, fieldName)
        value = (value & ~mask) | ((Number(fieldValue) << position) & mask)
      }
      t.write(name, value)
    },
    /** Sets the RCC enable bits of blocks. */
    enable(...blocks) {
      for (const block of blocks) {
        const { bank, mask } = chip.system.rcc.gates.of(block)
        if (bank) t.write(bank.enable.fullName, bank.enable.value | mask)
      }
    },
    run(seconds) {
      const { seconds: whole, picos } = world.scheduler.instant
      const more = Math.floor(seconds)
      world.runUntil(instant(whole + more, picos + Math.round((seconds - more) * SECOND)))
    },
    /** 0, 1, 'z' or { volts }; `NRST` is a pin too. */
    drive(name, level) {
      const drive =
        level === 'z' ? OPEN : level.volts !== undefined ? toVolts(level.volts) : level ? toVdd() : toGround()
      drivers.get(pin(name).name).set(drive)
    },
    irqPending: (name) => chip.core.nvic.isPending(irqNumber(name) + 16),
    findings: (id) => world.findings.all.filter((finding) => id === undefined || finding.id === id),
  }
  return t
}

/** Runs an image: its segments, or a loaded firmware with its symbols. */
export function bootChip(image, options = {}) {
  return Array.isArray(image) ? testChip(image, undefined, options) : testChip(image.segments, image.functions, options)
}

/** Masks interrupts and idles in `wfe`. After an event it goes to `wfi` once if r0 is not 0. */
const IDLE_PROGRAM = [
  ...[0x8000, 0x2001, 0x0009, 0x0800], // the stack and the reset vector
  0xb672, // cpsid i
  0x2000, // idle: movs r0, #0
  0xbf20, // wait: wfe
  0x2800, // cmp r0, #0
  0xd0fc, // beq wait
  0xbf30, // wfi
  0xe7f9, // b idle
]

/**
 * A chip for tests of registers. Its core sleeps in WFE with interrupts masked, so time costs nothing,
 * pending interrupts stay pending, and the mode is `sleep`. After a reset it goes back to that.
 */
export function bareChip(options = {}) {
  const data = new Uint8Array(Uint16Array.from(IDLE_PROGRAM).buffer)
  const t = testChip([{ address: 0x0800_0000, data }], undefined, { engine: 'interpreter', ...options })
  const { chip } = t
  const { core } = chip
  const runUntilAsleep = () => {
    for (let i = 0; i < 1000 && core.awake; i++) t.run(1 / (chip.system.clock('HCLK').hertz || 1e6))
  }
  // SLEEPDEEP is for one WFI only, so that the core idles in Sleep again afterwards.
  const endDeepSleep = () => chip.bus.write(SCB_SCR, 0, 4)
  chip.power.waking.on(endDeepSleep)
  chip.power.refused.on(endDeepSleep)
  runUntilAsleep()
  return Object.assign(t, {
    /** The core executes WFI or WFE for `sleep`, `stop0` to `stop2`, `standby` or `shutdown`; this takes a few cycles. */
    sleep(mode, by = 'wfi') {
      runUntilAsleep()
      if (mode !== 'sleep') {
        t.enable('PWR')
        t.set('PWR_CR1', { LPMS: LPMS[mode] })
      }
      core.registers[0] = Number(by === 'wfi')
      chip.system.signalEvent('test')
      chip.bus.write(SCB_SCR, mode === 'sleep' ? 0 : 4, 4)
      runUntilAsleep()
    },
    /** Lets an interrupt end WFI. Its handler never runs. */
    enableIrq(name) {
      chip.bus.write(NVIC_ISER + 4 * (irqNumber(name) >>> 5), 1 << irqNumber(name), 4)
    },
    clearIrq(name) {
      chip.bus.write(NVIC_ICPR + 4 * (irqNumber(name) >>> 5), 1 << irqNumber(name), 4)
    },
  })
}
