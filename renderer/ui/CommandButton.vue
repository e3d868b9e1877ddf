<script setup lang="ts">
import type { Component } from 'vue'
import { COMMANDS, type CommandId } from '../../preload/commands'
import { canRun, keyLabel, runCommand } from './commands'
import IconButton from './IconButton.vue'

defineProps<{ command: CommandId; icon: Component }>()
</script>

<template>
  <IconButton
    :icon="icon"
    :label="COMMANDS[command].label"
    :title="`${COMMANDS[command].label} (${keyLabel(command)})`"
    :disabled="!canRun(command)"
    @click="runCommand(command)"
  >
    <slot />
  </IconButton>
</template>
