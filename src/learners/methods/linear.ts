import { HEADS, type Scorer } from '../learner.js';

/** Each head's scores as a linear function of a point. A row has every output of one head after another. */
export interface Linear {
  outputs: number;
  /** A row for each dimension; one for each word; and one of constants. Either of the first two may be empty. */
  ofVector: Float32Array;
  ofWords: Float32Array;
  constants: Float32Array;
}

export function linearScorer({ outputs, ofVector, ofWords, constants }: Linear): Scorer {
  const width = HEADS * outputs;
  const dimensions = ofVector.length / width;
  return ({ head, point: { vector, words, values } }, out) => {
    for (let output = 0; output < outputs; output++) {
      const column = head * outputs + output;
      let sum = constants[column];
      for (let at = 0; at < dimensions; at++) sum += vector[at] * ofVector[at * width + column];
      if (ofWords.length > 0)
        for (let at = 0; at < words.length; at++) sum += values[at] * ofWords[words[at] * width + column];
      out[output] = sum;
    }
  };
}

/** Turns a row of sums over each head's own tasks into sums over all others, in place. */
export function leaveOwnOut<Row extends Float32Array | Float64Array>(row: Row, outputs: number): Row {
  for (let output = 0; output < outputs; output++) {
    let all = 0;
    for (let column = output; column < row.length; column += outputs) all += row[column];
    for (let column = output; column < row.length; column += outputs) row[column] = all - row[column];
  }
  return row;
}
