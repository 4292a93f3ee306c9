/** SANE's password challenge: `RESOURCE$MD5$SALT` is answered with a digest of salt and password. */

import { CREDENTIAL_BYTES, encodeText } from "../../ffi/libsane_types.ts";
import { hasStatus, ScanError } from "../../scan/status.ts";
import type { BackendContext, Credentials } from "../backend.ts";

const MD5_MARK = "$MD5$";

/** The driver waits for an answer even when there is none to give. */
const NOBODY: Credentials = { user: "", password: "" };

const fits = (text: string) => encodeText(text).length <= CREDENTIAL_BYTES;

/** Answers challenges, and remembers enough to say why access was denied. */
export class Login {
  #whyDenied?: string;

  constructor(private readonly context: Pick<BackendContext, "authorize" | "md5Only">) {}

  async answer(challenge: string): Promise<Credentials> {
    const mark = challenge.indexOf(MD5_MARK), isClear = mark < 0;
    const resource = isClear ? challenge : challenge.slice(0, mark);
    const quoted = JSON.stringify(resource);
    if (isClear && this.context.md5Only) {
      return this.#refuse(`${quoted} wants a password in the clear; --accept-md5-only forbids it`);
    }
    const credentials = await this.context.authorize?.(resource);
    if (!credentials) {
      const line = JSON.stringify(`USER:PASSWORD:${resource}`);
      return this.#refuse(`a password is needed; put ${line} in ~/.sane/pass, with mode 600`);
    }
    const { user, password } = credentials;
    if (!fits(user) || !fits(password)) {
      return this.#refuse(`a user name or password must be under ${CREDENTIAL_BYTES} bytes`);
    }
    this.#whyDenied = `the password of ${user} for ${quoted} was not accepted`;
    if (isClear) return credentials;
    const { createHash } = await import("node:crypto");
    const salt = challenge.slice(mark + MD5_MARK.length);
    return { user, password: MD5_MARK + createHash("md5").update(salt + password).digest("hex") };
  }

  /** Makes a call that may be challenged. A denial that follows a challenge gets its reason. */
  async explaining<T>(call: () => Promise<T>): Promise<T> {
    this.#whyDenied = undefined;
    try {
      return await call();
    } catch (error) {
      if (!this.#whyDenied || !hasStatus(error, "access-denied")) throw error;
      throw new ScanError("access-denied", this.#whyDenied);
    }
  }

  #refuse(reason: string): Credentials {
    this.#whyDenied = reason;
    return NOBODY;
  }
}
