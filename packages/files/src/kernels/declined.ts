/** The kernels have met what they do not read. The general readers either read it, or say what is wrong with it. */
export class Declined extends Error {}
