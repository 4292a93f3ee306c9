/** Completion scripts. Whatever is not a command or a flag is completed as a file name. */

import type { Flag } from "../flags.ts";
import type { Described } from "./specs.ts";

function flagsOf({ specs }: Described): Flag[] {
  return [
    ...new Map(specs.flatMap(({ flags }) => flags).map((flag) => [flag.name, flag])).values(),
  ];
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

function bash(commands: readonly Described[]): string {
  const cases = commands.map((command) =>
    `    ${command.specs[0].name}) words="${
      flagsOf(command).map(({ name }) => `--${name}`).join(" ")
    }" ;;\n`
  );
  return `_platen() {
  local word=\${COMP_WORDS[COMP_CWORD]} words=
  if [ "$COMP_CWORD" = 1 ]; then
    words="${commands.map(({ specs }) => specs[0].name).join(" ")} --help --version --licenses"
  elif [[ $word == -* ]]; then
    case \${COMP_WORDS[1]} in
${cases.join("")}    esac
  fi
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _platen platen
`;
}

function zsh(commands: readonly Described[]): string {
  const option = ({ name, value, help }: Flag): string =>
    quoted(
      `*--${name}${value ? "=" : ""}[${help.replace(/[[\]\\]/g, "\\$&")}]${
        value ? ":value:_files" : ""
      }`,
    );
  const cases = commands.map((command) =>
    `  ${command.specs[0].name}) _arguments ${
      flagsOf(command).map(option).join(" \\\n    ")
    } '*:file:_files' ;;\n`
  );
  return `#compdef platen
_platen() {
  local -a choices=(${
    commands.map(({ specs, summary }) => quoted(`${specs[0].name}:${summary}`)).join(" ")
  })
  if (( CURRENT == 2 )); then
    _describe command choices
    return
  fi
  shift words
  (( CURRENT-- ))
  case $words[1] in
${cases.join("")}  esac
}
if [[ $funcstack[1] == _platen ]]; then _platen "$@"; else compdef _platen platen; fi
`;
}

function fish(commands: readonly Described[]): string {
  const text = (help: string): string => `'${help.replace(/['\\]/g, "\\$&")}'`;
  return commands.flatMap((command) => {
    const { name } = command.specs[0];
    return [
      `complete -c platen -n __fish_use_subcommand -f -a ${name} -d ${text(command.summary)}\n`,
      ...flagsOf(command).map(({ name: long, short, value, help }) =>
        `complete -c platen -n '__fish_seen_subcommand_from ${name}' -l ${long}` +
        `${short ? ` -s ${short}` : ""}${value ? " -r" : ""} -d ${text(help)}\n`
      ),
    ];
  }).join("");
}

export const SHELLS: ReadonlyMap<string, (commands: readonly Described[]) => string> = new Map(
  Object.entries({ bash, zsh, fish }),
);
