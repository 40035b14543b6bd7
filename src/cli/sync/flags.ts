export interface SyncFlags {
  readonly from?: string;
  readonly since?: string;
  readonly generate?: readonly string[];
  readonly check?: boolean;
}
