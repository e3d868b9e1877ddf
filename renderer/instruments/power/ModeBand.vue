<script setup lang="ts">
import { useTemplateRef } from 'vue'
import type { Stretch } from '../../../preload/instruments/power'
import { usePainter } from '../../ui/canvas'
import { modeName } from '../../ui/modes'
import { useTheme } from '../../ui/theme'
import { modeColor } from './colors'
import { pixelsOf } from './columns'
import type { TraceView } from './trace'

/** The top of the band shows a mode that was too brief to have a pixel of its own. */
const BRIEF_HEIGHT = 4
const NAME_PADDING = 6

const props = defineProps<{ view: TraceView }>()
const theme = useTheme()

/** Joins neighbours that have the same mode under `key`. */
function runsOf(key: 'mode' | 'also'): { mode: Stretch['mode']; left: number; right: number }[] {
  const runs: ReturnType<typeof runsOf> = []
  const { stretches, place } = props.view
  for (const [index, stretch] of stretches.entries()) {
    const mode = stretch[key]
    const [left, right] = pixelsOf(stretch, place)
    // Where one mode gives way to the next, a pixel has both, and neither is brief.
    const bordering = key === 'also' && (stretches[index - 1]?.mode === mode || stretches[index + 1]?.mode === mode)
    if (!mode || bordering || right <= left) continue
    const last = runs.at(-1)
    if (last?.mode === mode && last.right >= left) last.right = right
    else runs.push({ mode, left, right })
  }
  return runs
}

usePainter(useTemplateRef('canvas'), (pen, _, height) => {
  pen.font = `600 10px ${getComputedStyle(pen.canvas).fontFamily}`
  for (const { mode, left, right } of runsOf('mode')) {
    pen.fillStyle = modeColor(mode)
    pen.fillRect(left, BRIEF_HEIGHT, right - left, height)
    if (right - left < 2 * NAME_PADDING || right - left < pen.measureText(modeName(mode)).width + 2 * NAME_PADDING)
      continue
    pen.fillStyle = theme.colors.plot
    pen.fillText(modeName(mode), left + NAME_PADDING, height - 3)
  }
  for (const { mode, left, right } of runsOf('also')) {
    pen.fillStyle = modeColor(mode)
    pen.fillRect(left, 0, Math.max(2, right - left), BRIEF_HEIGHT)
  }
})
</script>

<template>
  <canvas ref="canvas" role="img" aria-label="Power modes" />
</template>
