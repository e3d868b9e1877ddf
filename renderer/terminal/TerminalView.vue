<script setup lang="ts">
import { useResizeObserver } from '@vueuse/core'
import { FitAddon } from '@xterm/addon-fit'
import { Terminal } from '@xterm/xterm'
import '@xterm/xterm/css/xterm.css'
import { onMounted, onUnmounted, useTemplateRef, watch, watchEffect } from 'vue'
import { COMMANDS } from '../../preload/commands'
import type { TerminalName } from '../../preload/protocol'
import { fromBase64 } from '../bench/base64'
import { useBench } from '../bench/store'
import { MONO_FONT, useTheme } from '../ui/theme'
import { terminalColors } from './colors'
import { senderTo } from './sender'

/** `start` is the number of the first byte to show, and `enter` is what that key sends. */
const props = defineProps<{ name: TerminalName; start: number; enter: string; echo: boolean }>()
const bench = useBench()
const theme = useTheme()
const element = useTemplateRef('element')
const fitter = new FitAddon()
const terminal = new Terminal({
  fontFamily: MONO_FONT,
  fontSize: 12,
  lineHeight: 1.15,
  scrollback: 10_000,
  convertEol: true,
  minimumContrastRatio: 4.5,
  disableStdin: props.name === 'semihosting',
  // Firmware can print hyperlinks; they open nothing.
  linkHandler: { activate: () => undefined },
})
let next = props.start
let reading = false

/** Reads only as fast as the terminal can draw. The bench keeps the backlog, and says if it had to drop some. */
async function read(): Promise<void> {
  if (reading) return
  reading = true
  while (element.value && next < (bench.terminalEnds[props.name] ?? 0)) {
    const reply = await bench.request('terminalRead', { terminal: props.name, from: next }).catch(() => null)
    if (!reply || reply.next === next) break
    if (reply.from > next) remark(`${reply.from - next} bytes dropped`)
    next = reply.next
    await new Promise<void>((resolve) => terminal.write(fromBase64(reply.data), resolve))
  }
  reading = false
}

function remark(text: string): void {
  terminal.write(`\r\n\x1b[0;2m── ${text} ──\x1b[0m\r\n`)
}

/** False leaves a key to the window: leaving the terminal, paste, and copy while there is a selection. */
function isForFirmware({ key, ctrlKey }: KeyboardEvent): boolean {
  return key !== COMMANDS.terminal.key && !(ctrlKey && (key === 'v' || (key === 'c' && terminal.hasSelection())))
}

if (props.name !== 'semihosting') {
  const send = senderTo(props.name)
  terminal.onData((text) => {
    if (props.echo) terminal.write(text.replaceAll('\r', '\n'))
    send(text.replaceAll('\r', props.enter))
  })
}
terminal.attachCustomKeyEventHandler(isForFirmware)
terminal.loadAddon(fitter)

onMounted(() => {
  if (element.value) terminal.open(element.value)
  void read()
})
onUnmounted(() => terminal.dispose())
useResizeObserver(element, () => fitter.fit())
watchEffect(() => (terminal.options.theme = terminalColors(theme.colors)))
watch([() => bench.terminalEnds[props.name], () => bench.lost], read)
watch(
  () => bench.generation,
  () => next > props.start && remark('started again'),
  { flush: 'sync' },
)

defineExpose({ name: props.name, focus: () => terminal.focus(), clear: () => terminal.reset() })
</script>

<template>
  <div ref="element" class="view" role="tabpanel" :aria-label="name" />
</template>

<style scoped>
.view {
  position: absolute;
  inset: 6px 0 2px 10px;
  overflow: hidden;
}
.view :deep(.xterm-viewport) {
  overflow: hidden;
  background: none;
}
</style>
