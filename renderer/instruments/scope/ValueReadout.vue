<!-- Every channel's value at the pointer. -->
<script setup lang="ts">
import { computed } from 'vue'
import { useQuery } from '../../bench/query'
import { useAxis } from '../../time/axis'
import PointerTip from '../PointerTip.vue'
import { formatValue, nameOf } from './scale'
import { partFor, useScope } from './store'

defineProps<{ x: number }>()
const axis = useAxis()
const scope = useScope()

const reply = useQuery('scopeValues', () =>
  axis.pointer !== null && axis.pointer >= 0 ? { probes: scope.probes, moments: [axis.pointer] } : null,
)
const rows = computed(() =>
  scope.lit.flatMap(({ index, channel, color }) => {
    const value = partFor(reply.value, channel)?.values[0] ?? null
    return value === null ? [] : [{ index, color, name: nameOf(channel), text: formatValue(channel, value) }]
  }),
)
</script>

<template>
  <PointerTip v-if="rows.length > 0" :x="x">
    <p v-for="{ index, color, name, text } in rows" :key="index">
      <b :style="{ color }">{{ name }}</b> {{ text }}
    </p>
  </PointerTip>
</template>
