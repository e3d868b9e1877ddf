<!-- The spectrum of the selected channel, from A to B or else over a record that ends where the view does. -->
<script setup lang="ts">
import { computed, ref } from 'vue'
import { BINS } from '../../../preload/names'
import { useQuery } from '../../bench/query'
import { useAxis } from '../../time/axis'
import { decimalStep, LEAST_PIXELS_APART } from '../../time/ticks'
import { xIn } from '../../time/wheel'
import type { Series, Size } from '../../ui/chart'
import { useTheme } from '../../ui/theme'
import { formatDuration, formatSi } from '../../ui/units'
import PointerTip from '../PointerTip.vue'
import { type Label, labels, lines, rules } from './drawing'
import { formatValue, nameOf } from './scale'
import ScopeChart from './ScopeChart.vue'
import { formatDecibels, topHertzAt } from './spectrum'
import { type Lit, useScope } from './store'

const TOP_DECIBELS = { volts: 20, duty: 50 }
const RANGE_DECIBELS = 130
/** The pointer reads the strongest bin within this many of it. */
const NEAR_BINS = 4
/** Wide enough for the peak's label. */
const LABEL_PIXELS = 260

const props = defineProps<{ of: Lit }>()
const axis = useAxis()
const scope = useScope()
const theme = useTheme()
const pointerX = ref<number | null>(null)
const record = computed(() => (axis.selection ? null : BINS / topHertzAt(axis.ticks.step)))

const spectrum = useQuery('scopeSpectrum', () => {
  if (!scope.calmRange) return null
  const { from, to } = scope.calmRange
  const probe = scope.probeOf(props.of.channel)
  return { probe, window: scope.setup.spectrumWindow, from: record.value ? Math.max(0, to - record.value) : from, to }
})

const peakText = computed(() => {
  const peak = spectrum.value?.peak
  if (!peak) return null
  const { channel } = props.of
  const rms = formatValue(channel, 10 ** (peak.decibels / 20), 3)
  return `Peak ${formatSi(peak.hertz, 'Hz', 4)}, ${formatDecibels(channel, peak.decibels)} (${rms} RMS)`
})

const pointed = computed(() => {
  if (!spectrum.value || pointerX.value === null) return null
  const first = Math.max(0, Math.round((pointerX.value / axis.width) * BINS) - NEAR_BINS)
  const near = spectrum.value.decibels.slice(first, first + 2 * NEAR_BINS + 1)
  const decibels = Math.max(...near)
  return { hertz: (first + near.indexOf(decibels)) * spectrum.value.binHertz, decibels }
})

function draw(size: Size): Series[] {
  const { width, height } = size
  const { border, muted, plot, text } = theme.colors
  const { channel, color } = props.of
  if (!spectrum.value) {
    return [labels([{ x: 8, y: height, text: `${nameOf(channel)} has no value here`, color: muted }], plot)]
  }
  const { binHertz, decibels, peak } = spectrum.value
  const top = TOP_DECIBELS[channel.show]
  const xOf = (hertz: number): number => (hertz / binHertz / BINS) * width
  const yOf = (level: number): number => Math.max(0, 1 + (level - top) / RANGE_DECIBELS) * height
  const step = decimalStep((0.99 * binHertz * BINS * LEAST_PIXELS_APART) / width)
  const marks = Array.from({ length: Math.ceil((0.95 * binHertz * BINS) / step) }, (_, i) => i * step)
  const levels = [40, 20, 0, -20, -40, -60, -80].filter((level) => level < top && level > top - RANGE_DECIBELS + 20)
  const about = `${nameOf(channel)}, ${formatDuration(1 / binHertz, 3)}, ${formatSi(binHertz, 'Hz')} a bin`
  const texts: Label[] = [
    ...marks.map((hertz): Label => ({ x: xOf(hertz) + 1, y: 0, text: formatSi(hertz, 'Hz'), color: muted })),
    ...levels.map((level): Label => ({
      x: width,
      y: yOf(level),
      text: formatDecibels(channel, level, 0),
      color: muted,
      align: 'right',
    })),
    { x: width, y: height, text: about, color: muted, align: 'right' },
  ]
  if (peak && peakText.value) {
    const x = xOf(peak.hertz)
    const side = x + LABEL_PIXELS < width ? ({ x: x + 6 } as const) : ({ x: x - 6, align: 'right' } as const)
    texts.push({ ...side, y: yOf(peak.decibels), text: peakText.value, color: text })
  }
  const points = decibels.map((level, bin) => [xOf(bin * binHertz), yOf(level)])
  return [rules(marks.map(xOf), levels.map(yOf), size, `${border}a0`), labels(texts, plot), lines([points], color)]
}
</script>

<template>
  <div
    class="spectrum"
    :style="{ width: `${axis.width}px` }"
    @pointermove="pointerX = xIn($event)"
    @pointerleave="pointerX = null"
  >
    <ScopeChart :label="`Spectrum of ${nameOf(of.channel)}. ${peakText ?? 'No peak'}`" :draw="draw" />
    <PointerTip v-if="pointed && pointerX !== null" :x="pointerX">
      <p>
        <b>{{ formatSi(pointed.hertz, 'Hz', 4) }}</b> {{ formatDecibels(of.channel, pointed.decibels) }}
      </p>
    </PointerTip>
  </div>
</template>

<style scoped>
.spectrum {
  position: relative;
  cursor: crosshair;
}
</style>
