export { describeSettings, type SettingDescription, type SettingSection } from './options/describe.js';
export { nearestName, refuseUnknownKeys } from './options/known-keys.js';
export { parseSize } from './options/size.js';
export { parseWriteOptions } from './options/write-options.js';
