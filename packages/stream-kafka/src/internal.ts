export { KAFKA_SETTINGS } from './settings.js';
