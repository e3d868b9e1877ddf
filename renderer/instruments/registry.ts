import { type Component, defineAsyncComponent } from 'vue'

export interface Instrument {
  readonly id: string
  readonly title: string
  /** Loaded when first shown. It draws an `InstrumentFrame` around a gutter and a `TimeSurface`. */
  readonly panel: Component
}

/** From top to bottom. The first is shown until the user chooses others. */
export const INSTRUMENTS: readonly Instrument[] = [
  { id: 'logic', title: 'Logic', panel: defineAsyncComponent(() => import('./logic/LogicPanel.vue')) },
]
