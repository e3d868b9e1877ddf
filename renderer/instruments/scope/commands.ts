import { clamp } from '@vueuse/core'
import { type Ref, ref } from 'vue'
import { saveExport, saveFile } from '../../bench/files'
import { useNotices } from '../../bench/notices'
import { useBench } from '../../bench/store'
import { useAxis } from '../../time/axis'
import { useCommands } from '../../ui/commands'
import { useTheme } from '../../ui/theme'
import { formatDuration, formatMoment } from '../../ui/units'
import { type Caption, pictureOf } from './picture'
import { readingsOf } from './readings'
import { dialled, formatValue, heightOf, nameOf, SCALES, stepFor } from './scale'
import { useScope, VIEWS } from './store'
import type { TriggerMode } from './trigger'

/** What one press of a key moves, in divisions. */
const LEVEL_STEP = 0.1
const OFFSET_STEP = 0.5
const REPEATING_MODES = ['auto', 'normal', 'roll'] as const
const FIRST_CURSORS = [0.75, 0.25]

function after<Item>(items: readonly Item[], item: unknown): Item {
  return items[(items.indexOf(item as Item) + 1) % items.length]
}

/** The oscilloscope's commands. `screen` finds the canvas that is shown. */
export function useScopeCommands(
  setMode: (mode: TriggerMode) => void,
  screen: () => HTMLCanvasElement | null | undefined,
): { exporting: Ref<boolean> } {
  const axis = useAxis()
  const bench = useBench()
  const notices = useNotices()
  const scope = useScope()
  const theme = useTheme()
  const exporting = ref(false)

  function moveLevel(divisions: number): void {
    const channel = scope.triggering?.channel
    const { trigger } = scope.setup
    if (channel) trigger.level = dialled(channel, trigger.level + divisions * channel.perDivision)
  }

  function moveTrace(divisions: number): void {
    const channel = scope.selected?.channel
    if (channel) scope.setOffset(channel, channel.offset - divisions * channel.perDivision)
  }

  function stepScale(by: number): void {
    const channel = scope.selected?.channel
    if (!channel) return
    const steps = SCALES[channel.show]
    scope.setScale(channel, steps[clamp(steps.indexOf(stepFor(steps, channel.perDivision)) + by, 0, steps.length - 1)])
  }

  /** They start on the extremes of the selected channel. */
  function toggleLevelCursors(): void {
    const channel = scope.selected?.channel
    const measured = channel && scope.measuredOn(channel)
    const moves = channel && measured && measured.max > measured.min
    const heights = moves ? [measured.max, measured.min].map((value) => heightOf(channel, value)) : FIRST_CURSORS
    scope.levelCursors = scope.levelCursors ? null : heights.map((height) => clamp(height, 0, 1))
  }

  function captions(): Caption[] {
    const { triggering, setup } = scope
    const { level, slope } = setup.trigger
    const about = [
      bench.session?.firmware?.name,
      `${formatDuration(axis.ticks.step)}/div from ${formatMoment(axis.from, axis.secondsPerPixel)}`,
      triggering &&
        axis.trigger &&
        `Trigger ${triggering.index + 1} ${slope} at ${formatValue(triggering.channel, level)}`,
      axis.selection && `A to B ${formatDuration(axis.selection.to - axis.selection.from, 5)}`,
    ]
    const channels = scope.lit.map(({ index, channel, color }) => {
      const readings = readingsOf(channel, scope.measuredOn(channel))
      const figures = (['Frequency', 'Duty', 'Min', 'Max', 'RMS'] as const).map((name) => `${name} ${readings[name]}`)
      const scale = `${formatValue(channel, channel.perDivision)}/div`
      return { color, text: [`${index + 1}  ${nameOf(channel)}`, scale, ...figures].join('     ') }
    })
    return [{ color: theme.colors.text, text: about.filter(Boolean).join('     ') }, ...channels]
  }

  useCommands({
    async autoset() {
      if (await scope.autoset()) return
      notices.show(
        'note',
        scope.lit.length > 0 ? 'No channel repeats, so only the scales were set.' : 'No signal moves.',
      )
    },
    triggerMode: () => setMode(after(REPEATING_MODES, scope.setup.trigger.mode)),
    single: () => setMode('single'),
    levelUp: () => moveLevel(LEVEL_STEP),
    levelDown: () => moveLevel(-LEVEL_STEP),
    nextChannel: () => scope.selected && (scope.picked = after(scope.lit, scope.selected).index),
    taller: () => stepScale(-1),
    flatter: () => stepScale(1),
    traceUp: () => moveTrace(OFFSET_STEP),
    traceDown: () => moveTrace(-OFFSET_STEP),
    levelCursors: toggleLevelCursors,
    scopeView: () => (scope.view = after(VIEWS, scope.view)),
    async exportScope() {
      if (!scope.range) throw new Error('There is nothing to export: no channel is on, or nothing is in view.')
      if (exporting.value) return
      exporting.value = true
      await bench
        .request('exportScope', { probes: scope.probes, ...scope.range })
        .then(saveExport)
        .finally(() => (exporting.value = false))
    },
    async exportPicture() {
      const canvas = screen()
      if (!canvas) throw new Error('There is nothing to export: no channel is on.')
      const name = bench.session?.firmware?.name.replace(/\.[^.]*$/, '')
      saveFile(`${name}-scope.png`, await pictureOf(canvas, captions(), theme.colors))
    },
  })

  return { exporting }
}
