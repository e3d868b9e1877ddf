<script setup lang="ts">
import type { SourceSetting, WireSetting } from '../../preload/signals'
import FileFields from './FileFields.vue'
import SourceFields from './SourceFields.vue'
import WireFields from './WireFields.vue'

/** `wanted` is a file or a wire that has been asked for but not yet chosen. */
defineProps<{ pin: string; source?: SourceSetting; wire?: WireSetting; wanted: 'file' | 'wire' | null }>()
</script>

<template>
  <div class="editor" role="group" :aria-label="`Signal on ${pin}`">
    <FileFields
      v-if="source?.kind === 'file' || wanted === 'file'"
      :pin
      :source="source?.kind === 'file' ? source : undefined"
    />
    <SourceFields v-else-if="source" :pin :source />
    <WireFields v-if="wire || wanted === 'wire'" :pin :wire />
  </div>
</template>

<style scoped>
.editor {
  display: grid;
  grid-template-columns: repeat(3, minmax(0, 1fr));
  gap: 3px 6px;
  align-items: end;
  margin: 0 6px 6px 15px;
  padding-left: 9px;
  border-left: 2px solid var(--accent);
  font-size: 11px;
}
.editor :deep(:is(input, select, button)) {
  width: 100%;
  min-width: 0;
  height: 20px;
  margin: 0;
  padding: 0 4px;
  font-size: inherit;
}
.editor :deep(.wide) {
  grid-column: span 2;
}
.editor :deep([type='range']) {
  padding: 0;
  accent-color: var(--accent);
}
.editor :deep(button) {
  justify-content: center;
  border: 1px solid var(--border);
}
</style>
