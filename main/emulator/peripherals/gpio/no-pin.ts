import type { Explanation, Site } from '../../kernel/findings'
import { MS } from '../../kernel/time'
import type { Package } from './packages'
import type { Pad } from './pad'
import type { GpioPort } from './port'

/** How long firmware may take between two steps of setting up a pin before the missing one is a finding. */
export const ROUTING_GRACE = 20 * MS

export const IOSV_FIX = 'Set PWR_CR2.IOSV, with the clock of PWR on, before using PG2 to PG15.'

/** A pad that can carry a signal, and the alternate function that selects it. */
export interface Route {
  readonly pad: Pad
  readonly number: number
}

export interface Surroundings {
  readonly package: Package
  isBonded(pad: Pad): boolean
  /** Why the port ignores accesses now, if it does. */
  blocked(port: GpioPort): string | null
}

/** What is wrong with a route. The lower its `distance`, the likelier that the firmware meant this one. */
interface Fault {
  readonly distance: number
  readonly cause: string
  readonly fix: string
}

export function explainNoPin(name: string, site: Site, routes: readonly Route[], around: Surroundings): Explanation {
  const usable = routes.filter(({ pad }) => around.isBonded(pad))
  const choices = usable.map(({ pad, number }) => `${pad.name} (AF${number})`).join(', ')
  const [nearest] = routes.flatMap((route) => faultOf(route, around) ?? []).sort((a, b) => a.distance - b.distance)
  const cause = nearest ? `: ${nearest.cause}` : ''
  const options = choices ? `It can be on ${choices}.` : `No pin of the ${around.package} package carries it.`
  return {
    severity: 'warning',
    message: `${site.function} uses ${name}, which reaches no pin${cause}. ${options}`,
    fix: nearest?.fix ?? (choices ? 'Put one of these pins in alternate mode, with its AF number.' : undefined),
  }
}

function faultOf({ pad, number }: Route, around: Surroundings): Fault | undefined {
  const { name, port, bit, mode, alternate, override } = pad
  const modeField = `${port.moder.fullName}.MODE${bit}`
  const numberField = `${port.afr[bit >>> 3].fullName}.AFSEL${bit}`
  const setUp = `Set ${modeField} to 2 (alternate) and ${numberField} to ${number}.`
  const fault = (distance: number, cause: string, fix = setUp): Fault => ({ distance, cause, fix })
  const selected = mode === 'alternate' && alternate === number

  if (!around.isBonded(pad)) {
    if (!selected) return undefined
    return fault(0, `${name} is not on the ${around.package} package`, 'Use another pin, or a board that has it.')
  }
  if (selected && pad.isolated) return fault(0, `${name} is isolated while PWR_CR2.IOSV is 0`, IOSV_FIX)
  if (selected && override) return fault(0, `${override.name} has taken ${name}`, `Turn ${override.name} off.`)
  if (alternate === number && number !== 0) return fault(1, `${name} has AF${number} but is in ${mode} mode`)
  if (mode === 'alternate') {
    const other = pad.alternates[alternate].join('/') || 'nothing'
    // A pin that serves the debug port or a running peripheral is probably meant to.
    const busy = pad.configuredAt === 0 || pad.output.low.ohms !== Infinity
    return fault(busy ? 6 : 2, `${name} selects AF${alternate} (${other}), not AF${number}`)
  }
  const blocked = around.blocked(port)
  if (blocked) {
    const cause = `${port.name} ignores writes while ${blocked}`
    return fault(lostWrites(port) ? 3 : 7, cause, `Enable the clock of ${port.name} first. ${setUp}`)
  }
  if (lostWrites(port)) {
    return fault(3, `${port.name} was written before its clock was on`, `Enable the clock first. ${setUp}`)
  }
  return fault(mode === 'analog' ? 5 : 4, `${name} is in ${mode} mode`)
}

function lostWrites({ context, name }: GpioPort): boolean {
  const subject = `${context.prefix}${name} writes`
  return context.world.findings.all.some((found) => found.id === 'unclocked-access' && found.subject === subject)
}
