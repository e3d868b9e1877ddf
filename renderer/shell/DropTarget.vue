<script setup lang="ts">
import { useDropZone } from '@vueuse/core'
import { openFile } from '../bench/files'
import { useNotices } from '../bench/notices'

const notices = useNotices()
const { isOverDropZone } = useDropZone(document.body, {
  preventDefaultForUnhandled: true,
  onDrop(files) {
    if (files && files.length > 1) notices.show('error', 'Drop one firmware file at a time.')
    else if (files) openFile(files[0]).catch(notices.report)
  },
})
</script>

<template>
  <div v-show="isOverDropZone" class="target"><span>Drop the firmware to run it</span></div>
</template>

<style scoped>
.target {
  position: fixed;
  inset: 8px;
  z-index: 30;
  display: grid;
  place-items: center;
  border: 2px dashed var(--accent);
  border-radius: 10px;
  background: color-mix(in srgb, var(--plot) 80%, transparent);
  font-size: 18px;
  pointer-events: none;
}
</style>
