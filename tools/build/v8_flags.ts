/** For both forms of the executable. docs/building.md says how they were chosen. */
export const V8_FLAGS = "--v8-flags=--no-liftoff";
