/** Whether a program, by its name or its path, is a shell of the family of `sh`. */
export const isShell = (program: string): boolean => /(?:^|[/!])(?:ba|a|da|z|k)?sh$/.test(program);
