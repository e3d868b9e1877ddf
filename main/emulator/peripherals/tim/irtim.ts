import type { PinSignal } from '../../kernel/signal'
import type { Trigger } from './trigger'

/**
 * The infrared interface, RM0351 chapter 31: IR_OUT is the NAND of TIM16's envelope and TIM17's carrier.
 * It listens only while it has a pin, and to the carrier only while the envelope lets it through.
 */
export function connectIrtim(output: PinSignal, envelope: Trigger, carrier: Trigger): void {
  const follow = (): void => {
    const routed = output.pins.length > 0
    envelopeTap.listen(routed)
    carrierTap.listen(routed && envelope.level)
    if (routed) output.set(!(envelope.level && carrier.level))
    else output.release()
  }
  const envelopeTap = envelope.tap('IRTIM', follow)
  const carrierTap = carrier.tap('IRTIM', (level) => output.set(!level))
  output.onRoute(follow)
}
