import { ErrorCodes, Message, type MessageStrategy, type MessageWriter } from "vscode-languageserver";

const REFUSALS = {
  new: { code: ErrorCodes.ServerNotInitialized, message: "The server is not initialized yet." },
  running: { code: ErrorCodes.InvalidRequest, message: "The server is initialized already." },
  ended: { code: ErrorCodes.InvalidRequest, message: "The server is shut down." },
};

/** Lets messages through only between `initialize` and `shutdown`. Any other request gets an error. */
export function lifecycle(writer: MessageWriter): MessageStrategy {
  let state: keyof typeof REFUSALS = "new";
  return {
    handleMessage(message, next) {
      if (Message.isNotification(message) && state !== "running" && message.method !== "exit") return;
      if (!Message.isRequest(message)) return next(message);
      const { jsonrpc, id, method } = message;
      if (state !== (method === "initialize" ? "new" : "running")) {
        const response = { jsonrpc, id, error: REFUSALS[state] };
        return writer.write(response);
      }
      state = method === "shutdown" ? "ended" : "running";
      return next(message);
    },
  };
}
