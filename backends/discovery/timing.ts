/** How long to listen for answers from the network. */

/** Long enough to ask twice, since a scanner on Wi-Fi may miss the first question. */
export const BROWSE_MS = 1750;
/** A scanner that is asked for by name gets longer to wake up. */
export const LOOK_UP_MS = 5000;
