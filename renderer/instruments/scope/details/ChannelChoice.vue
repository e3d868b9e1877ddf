<script setup lang="ts">
import { nameOf } from '../scale'
import { useScope } from '../store'

defineProps<{ label: string }>()
const number = defineModel<number>({ required: true })
const scope = useScope()
</script>

<template>
  <label>
    <span class="muted">{{ label }}</span>
    <select
      :value="scope.numbered(number)?.index"
      @change="number = Number(($event.target as HTMLSelectElement).value) + 1"
    >
      <option v-for="{ index, channel } in scope.lit" :key="index" :value="index">
        {{ index + 1 }}: {{ nameOf(channel) }}
      </option>
    </select>
  </label>
</template>
