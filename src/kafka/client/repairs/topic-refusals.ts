import { internal } from '../internals.js';

interface Response {
  parse: (answer: { topicErrors: { topic: string; errorMessage: string | null }[] }) => Promise<unknown>;
}

/** kafkajs reads why the brokers refused a topic, and then gives only the stock text of their error code. */
export function repairTopicRefusals(): void {
  const response = internal<Response>('protocol/requests/createTopics/v3/response');
  const { parse } = response;
  response.parse = (answer) =>
    parse(answer).catch((failure: { errors?: (Error & { topic: string })[] }) => {
      for (const error of failure.errors ?? []) {
        error.message =
          answer.topicErrors.find(({ topic }) => topic === error.topic)?.errorMessage || error.message;
      }
      throw failure as Error;
    });
}
