import { flagType, REQUEST_SETTINGS, type SettingTable } from '../kit.js';

export const HTTP_SETTINGS = {
  allowHttp: { key: 'storage.allow_http', type: flagType, default: 'false', description: 'Allows `http://`.' },
  allowUrls: {
    key: 'storage.allow_urls',
    type: flagType,
    default: 'true',
    description: 'Whether `https://` and `http://` locations are read at all.',
  },
  ...REQUEST_SETTINGS,
} satisfies SettingTable;
