import { run } from './scenario.js';

const [parts, settings] = JSON.parse(process.argv[2]);
const answers = {};
for (const part of parts) answers[part] = await run(part, settings);
console.log(JSON.stringify(answers));
