/** Sequences that several tests of the chip need. */

export const hertz = (t, name) => t.chip.system.rcc.tree.find(name).hertz

/** 80 MHz from the 4 MHz MSI or the 8 MHz HSE. */
export function runFromPll(t, source = 'MSI') {
  if (source === 'HSE') {
    t.set('RCC_CR', { HSEON: 1 })
    t.run(2.1e-3)
  }
  t.set('FLASH_ACR', { LATENCY: 4 })
  t.set('RCC_PLLCFGR', { PLLSRC: source === 'HSE' ? 3 : 1, PLLM: source === 'HSE' ? 1 : 0, PLLN: 40, PLLREN: 1 })
  t.set('RCC_CR', { PLLON: 1 })
  t.run(20e-6)
  t.set('RCC_CFGR', { SW: 3 })
}

export function unlockBackupDomain(t) {
  t.enable('PWR')
  t.set('PWR_CR1', { DBP: 1 })
}

export function startLse(t) {
  unlockBackupDomain(t)
  t.set('RCC_BDCR', { LSEON: 1 })
  t.run(2.001)
}

/** What the `stuck-polling` finding would say of a field such as `RCC_CR.HSERDY`. */
export function whyStuck(t, path) {
  const [name, field] = path.split('.')
  const address = t.address(name)
  const { device, base } = t.chip.bus.mappingAt(address)
  return device
    .registerAt(address - base)
    .fields.find((each) => each.name === field)
    .stuck()
}
