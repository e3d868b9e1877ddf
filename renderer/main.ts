import './no-eval'
import './ui/base.css'
import { createPinia } from 'pinia'
import { createApp } from 'vue'
import App from './shell/App.vue'

createApp(App).use(createPinia()).mount('#app')
