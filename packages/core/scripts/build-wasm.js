import asc from 'assemblyscript/asc';
import { compileKernels } from '../../../scripts/compile-kernels.js';

await compileKernels(asc, new URL('..', import.meta.url), { flags: ['--importMemory', '--noExportMemory'] });
