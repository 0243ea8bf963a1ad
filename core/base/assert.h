/* Assertions on the program's own invariants. Never assert on what a user, a file or a peer gave:
 * that gets an error.
 *
 * They are compiled in where FRAMETREE_ASSERTIONS is defined, as it is for the tests and
 * the fuzzers. Elsewhere the condition is type-checked but not evaluated, so it must
 * have no side effect. */
#ifndef CORE_BASE_ASSERT_H
#define CORE_BASE_ASSERT_H

/* Prints the place and the condition to standard error, and aborts. */
__attribute__((cold, noreturn)) void assertion_failed(const char *file, int line,
                                                      const char *condition);

#ifdef FRAMETREE_ASSERTIONS
#define ASSERT(condition) ((condition) ? (void)0 : assertion_failed(__FILE__, __LINE__, #condition))
#else
#define ASSERT(condition) ((void)sizeof(!(condition)))
#endif

#endif
