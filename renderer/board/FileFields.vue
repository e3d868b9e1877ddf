<script setup lang="ts">
import { computed, ref } from 'vue'
import { CSV_SCALE, WAV_SCALE } from '../../preload/names'
import type { FileSetting } from '../../preload/signals'
import { useNotices } from '../bench/notices'
import { useBench } from '../bench/store'
import SiField from '../ui/SiField.vue'
import { chooseStimulus } from './signals'

const props = defineProps<{ pin: string; source?: FileSetting }>()
const bench = useBench()
const notices = useNotices()
const channel = ref(props.source?.channel ?? '')
const name = computed(() => props.source?.path.replace(/.*[/\\]/, ''))
const isWav = computed(() => /\.wav$/i.test(name.value ?? ''))
const scale = computed(() => (isWav.value ? WAV_SCALE : CSV_SCALE))

function change(fields: Partial<FileSetting>): void {
  if (props.source) void bench.act('setSource', { pin: props.pin, source: { ...props.source, ...fields } })
}
</script>

<template>
  <button class="flat wide clipped" :title="source?.path" @click="chooseStimulus(pin, channel).catch(notices.report)">
    {{ name ?? 'Choose CSV or WAV…' }}
  </button>
  <label>
    <span class="muted">Channel</span>
    <input v-model="channel" placeholder="auto" @change="change({ channel: channel.trim() || undefined })" />
  </label>
  <template v-if="source">
    <SiField label="Gain" unit="" :value="source.gain ?? scale.gain" @commit="change({ gain: $event })" />
    <SiField label="Offset" unit="V" :value="source.offset ?? scale.offset" @commit="change({ offset: $event })" />
    <button class="flat" :aria-pressed="source.loop" @click="change({ loop: !source.loop })">Loop</button>
    <button
      class="flat"
      title="Run from each value to the next, rather than hold it"
      :aria-pressed="source.linear ?? isWav"
      @click="change({ linear: !(source.linear ?? isWav) })"
    >
      Linear
    </button>
  </template>
</template>
