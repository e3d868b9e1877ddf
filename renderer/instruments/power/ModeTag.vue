<script setup lang="ts">
import type { PowerModeName } from '../../../preload/names'
import { modeName } from '../../ui/modes'
import { modeColor } from './colors'

defineProps<{ mode: PowerModeName }>()
</script>

<template>
  <span class="tag"><i :style="{ background: modeColor(mode) }" />{{ modeName(mode) }}</span>
</template>

<style scoped>
.tag {
  white-space: nowrap;
}
i {
  display: inline-block;
  width: 8px;
  height: 8px;
  margin-right: 5px;
  border-radius: 2px;
}
</style>
