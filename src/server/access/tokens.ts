import { z } from 'zod';

/** `manage` holds the other two. Neither of those holds the other: whoever votes must not be able to read gold. */
export const SCOPES = ['read', 'vote', 'manage'] as const;
export type Scope = (typeof SCOPES)[number];

export const tokenSchema = z.string().regex(/^[\x21-\x7e]+$/, 'expected printable ASCII with no spaces');

const scope = z.enum(SCOPES);
const grantSchema = z.strictObject(
  {
    token: tokenSchema,
    scope: z.union([scope, z.array(scope).min(1)], 'expected read, vote or manage, or a list of those'),
    projects: z
      .array(z.string().min(1, "expected a project's name; for all projects, leave this field out"))
      .min(1, 'expected at least one project; for all of them, leave this field out')
      .refine(
        (names) => !names.includes('*'),
        'names are no patterns; for all projects, leave this field out',
      )
      .optional(),
  },
  // The usual message quotes an unknown field, which may be a token that was written as a key.
  'expected the fields token and scope, and perhaps projects',
);

/** A token, and what it may do. */
export type Grant = z.infer<typeof grantSchema>;

export const grantsSchema = z
  .array(grantSchema, 'expected a list, with the fields token and scope in each item')
  .min(1, 'expected at least one token')
  .superRefine((grants, context) => {
    const seen = new Set<string>();
    for (const [index, { token }] of grants.entries()) {
      if (seen.has(token))
        context.addIssue({
          code: 'custom',
          path: [index, 'token'],
          message: 'an earlier item has this token',
        });
      seen.add(token);
    }
  });
