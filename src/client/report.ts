/** What an operation has to say, in both of its forms. */
export interface Report {
  readonly json: object;
  /** The lines for a person. Text from the graph must have passed through `printable`. */
  text(): readonly string[];
  /** Present when the command was asked to act as a gate. */
  readonly gate?: Gate;
}

export interface Gate {
  readonly passed: boolean;
  readonly reason: string;
}
