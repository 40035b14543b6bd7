import type { Rule } from "../rule";
import { blankedDefault } from "./blanked-default";
import { commandSubstitution } from "./command-substitution";
import { commentAsValue } from "./comment-as-value";
import { committedSecret } from "./committed-secret";
import { composeVersion } from "./compose-version";
import { dockerfileMissingArg } from "./dockerfile-missing-arg";
import { dockerfileRepeatedEnv } from "./dockerfile-repeated-env";
import { dockerfileRules } from "./dockerfiles";
import { dollarInSecret } from "./dollar-in-secret";
import { duplicateKey } from "./duplicate-key";
import { emptyImageTag } from "./empty-image-tag";
import { emptyValue } from "./empty-value";
import { envFileDrift } from "./env-file-drift";
import { envFilePrecedence } from "./env-file-precedence";
import { envsubstOperator } from "./envsubst-operator";
import { exampleDrift } from "./example-drift";
import { hostExpansion } from "./host-expansion";
import { ignoredByImage } from "./ignored-by-image";
import { inconsistentDefault } from "./inconsistent-default";
import { invalidImage } from "./invalid-image";
import { invisibleCharacter } from "./invisible-character";
import { joinedLines } from "./joined-lines";
import { literalQuotes } from "./literal-quotes";
import { loginMismatch } from "./login-mismatch";
import { lostInScript } from "./lost-in-script";
import { misplacedBrace } from "./misplaced-brace";
import { misreadAssignment } from "./misread-assignment";
import { misspeltVariable } from "./misspelt-variable";
import { movedPort } from "./moved-port";
import { noShell } from "./no-shell";
import { nothingToStart } from "./nothing-to-start";
import { passwordBreaksUrl } from "./password-breaks-url";
import { portConflict } from "./port-conflict";
import { readerMismatch } from "./reader-mismatch";
import { refusals } from "./refusals";
import { refusedByImage } from "./refused-by-image";
import { replacedEnvironment } from "./replaced-environment";
import { secretDefault } from "./secret-default";
import { shellMismatch } from "./shell-mismatch";
import { shellOverride } from "./shell-override";
import { stackDeploy } from "./stack-deploy";
import { unexportedVariable } from "./unexported-variable";
import { unfilledValue } from "./unfilled-value";
import { unreadableFile } from "./unreadable-file";
import { unsetSecret } from "./unset-secret";
import { unsetVariable } from "./unset-variable";
import { unusedVariable } from "./unused-variable";
import { wrongAddress } from "./wrong-address";
import { yamlTypedValue } from "./yaml-typed-value";

/** Every rule, in the order of `check --list-rules`. */
export const RULES: readonly Rule[] = [
  unsetVariable,
  ...refusals,
  unreadableFile,
  dollarInSecret,
  hostExpansion,
  shellOverride,
  duplicateKey,
  commentAsValue,
  unusedVariable,
  exampleDrift,
  envFileDrift,
  misspeltVariable,
  inconsistentDefault,
  yamlTypedValue,
  emptyImageTag,
  secretDefault,
  unsetSecret,
  unfilledValue,
  nothingToStart,
  committedSecret,
  literalQuotes,
  invisibleCharacter,
  joinedLines,
  misreadAssignment,
  misplacedBrace,
  commandSubstitution,
  noShell,
  unexportedVariable,
  lostInScript,
  passwordBreaksUrl,
  emptyValue,
  invalidImage,
  portConflict,
  envFilePrecedence,
  replacedEnvironment,
  wrongAddress,
  movedPort,
  loginMismatch,
  refusedByImage,
  ignoredByImage,
  blankedDefault,
  envsubstOperator,
  stackDeploy,
  composeVersion,
  readerMismatch,
  shellMismatch,
  ...dockerfileRules,
  dockerfileRepeatedEnv,
  dockerfileMissingArg,
];
