// Inputs that the fuzzer found.

/** A zstd frame with a block whose matches overrun it. */
export const OVERRUNNING_ZSTD = Buffer.from(
  'KLUv/QSghQcAQkgXFaCrA2SY8b7ioeqQkuwtt0yg158qHuZlp+6U8+rpY/4oGAU7CfeTl6Vl8y3bz8rurpxXz6Olj3ko2L5PePopmTEeLyCqknQoYhQE0qDmdOhiHIviNKg1HXowRFMoFATSTqiRsN2jnwGwLhwpdhJ4BoOLBzMMwZs4RtAQ3PED718AGWD2jdhKIEMhK+8LQuraWRlE0JjFcKk74z3Vy4RpahbmBqlj9cmB1y5G1xAAhogSAasC+zsDe88JOQQ5Cv6ni7oPCSVEvmVHb8LN1cBEi8ftLoD+Plihc+4B/IB594Ea5thIsPxK3QnVKrC/mTDAqQKWeKai',
  'base64',
);
