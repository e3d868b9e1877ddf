<script setup lang="ts">
import { Eraser } from '@lucide/vue'
import { computed, reactive, ref, useTemplateRef, watch } from 'vue'
import { z } from 'zod'
import { TERMINALS } from '../../preload/names'
import type { TerminalName } from '../../preload/protocol'
import { useBench } from '../bench/store'
import { useCommands } from '../ui/commands'
import IconButton from '../ui/IconButton.vue'
import { usePreference } from '../ui/preference'
import BridgeControl from './BridgeControl.vue'
import TerminalView from './TerminalView.vue'

const LINE_ENDS = { CR: '\r', LF: '\n', 'CR LF': '\r\n' }

/** `starts` holds how much each terminal had put out before this firmware. */
const props = defineProps<{ starts: Partial<Record<TerminalName, number>> }>()
const bench = useBench()
const views = useTemplateRef<InstanceType<typeof TerminalView>[]>('views')
const lineEnd = usePreference('lineEnd', z.enum(['CR', 'LF', 'CR LF']), 'CR')
const echo = usePreference('echo', z.boolean(), false)
const picked = ref<TerminalName>()
const visited = reactive(new Set<TerminalName>())
/** The end of each terminal's output when it was last on top. */
const seen = reactive({ ...props.starts })

function endsAfter(name: TerminalName, byte = 0): boolean {
  return (bench.terminalEnds[name] ?? 0) > byte
}

const speaking = computed(() => TERMINALS.filter((name) => endsAfter(name, props.starts[name])))
const current = computed(() => {
  const { firmware, board } = bench.session ?? {}
  return picked.value ?? firmware?.terminal ?? speaking.value.at(0) ?? board?.comPort ?? 'semihosting'
})
const tabs = computed(() =>
  TERMINALS.filter(
    (name) =>
      visited.has(name) || speaking.value.includes(name) || bench.session?.bridges.some(({ port }) => port === name),
  ),
)
const view = computed(() => views.value?.find(({ name }) => name === current.value))

watch(
  [current, () => bench.terminalEnds[current.value]],
  ([name, end]) => {
    visited.add(name)
    seen[name] = end
  },
  { immediate: true },
)

function add({ target }: Event): void {
  const select = target as HTMLSelectElement
  picked.value = select.value as TerminalName
  select.value = ''
}

useCommands({
  terminal() {
    const focused = document.activeElement as HTMLElement
    if (focused.closest('.xterm')) focused.blur()
    else view.value?.focus()
  },
})
</script>

<template>
  <section class="column" aria-label="Terminals">
    <header class="bar">
      <div class="tabs" role="tablist">
        <button v-for="name in tabs" :key="name" role="tab" :aria-selected="name === current" @click="picked = name">
          {{ name === 'semihosting' ? 'Semihosting' : name }}
          <span v-if="name !== current && endsAfter(name, seen[name])" class="unread" title="New output">●</span>
        </button>
      </div>
      <select
        v-if="tabs.length < TERMINALS.length"
        class="add"
        aria-label="Add a terminal"
        title="Add a terminal"
        @change="add"
      >
        <option value="" hidden selected>+</option>
        <option v-for="name in TERMINALS.filter((other) => !tabs.includes(other))" :key="name">{{ name }}</option>
      </select>
      <span class="end" />
      <template v-if="current !== 'semihosting'">
        <BridgeControl :port="current" />
        <span class="divider" />
        <select v-model="lineEnd" aria-label="What Enter sends" title="What Enter sends">
          <option v-for="(_, name) in LINE_ENDS" :key="name">{{ name }}</option>
        </select>
        <button class="flat" title="Show what you type" :aria-pressed="echo" @click="echo = !echo">Echo</button>
      </template>
      <IconButton :icon="Eraser" label="Clear the terminal" @click="view?.clear()" />
    </header>
    <div class="views grow">
      <TerminalView
        v-for="name in tabs"
        ref="views"
        :key="name"
        :class="{ behind: name !== current }"
        :name="name"
        :start="starts[name] ?? 0"
        :enter="LINE_ENDS[lineEnd]"
        :echo="echo"
      />
      <p v-if="!speaking.includes(current)" class="quiet muted">Nothing from {{ current }} yet</p>
    </div>
  </section>
</template>

<style scoped>
.bar {
  padding-left: 0;
}
.bar > select {
  flex: none;
}
.tabs::-webkit-scrollbar {
  height: 3px;
}
.tabs {
  display: flex;
  height: 100%;
  overflow: auto hidden;
}
[role='tab'] {
  padding: 0 10px;
  color: var(--muted);
  font-weight: 600;
}
[role='tab'][aria-selected='true'] {
  box-shadow: inset 0 -2px var(--accent);
  color: var(--text);
}
.unread {
  color: var(--accent);
  font-size: 8px;
  vertical-align: middle;
}
.add {
  width: 24px;
  border: 0;
  background: var(--panel);
  font-size: 15px;
  text-align: center;
  appearance: none;
  cursor: pointer;
}
.views {
  position: relative;
  background: var(--plot);
}
/* Hidden but laid out, so that lines wrap at the right width. */
.behind {
  visibility: hidden;
}
.quiet {
  position: absolute;
  inset: 50% 0 auto;
  text-align: center;
  transform: translateY(-50%);
  pointer-events: none;
}
</style>
