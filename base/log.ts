/** How the library tells a program what it is doing. */

/** From the gravest: platen cannot go on; an input failed; a result may surprise; the rest. */
export const LOG_LEVELS = ["fatal", "error", "warning", "debug"] as const;
export type LogLevel = typeof LOG_LEVELS[number];

export type Logger = (level: LogLevel, message: string) => void;

/** A logger that passes on the messages of `level` and graver ones. */
export function createLogger(level: LogLevel, write: (line: string) => void): Logger {
  return (own, message) => {
    if (LOG_LEVELS.indexOf(own) <= LOG_LEVELS.indexOf(level)) write(`${own}: ${message}`);
  };
}
