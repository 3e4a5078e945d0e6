import 'splitpanes/dist/splitpanes.css';
import './shell/theme.css';
import { createApp } from 'vue';
import AppShell from './shell/AppShell.vue';
import { showError } from './shell/feedback.ts';

const app = createApp(AppShell);
app.config.errorHandler = showError;
app.mount('#app');
