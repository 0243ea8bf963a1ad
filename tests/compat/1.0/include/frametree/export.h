/* Marks what the libraries export; all else is hidden. */
#ifndef FRAMETREE_EXPORT_H
#define FRAMETREE_EXPORT_H

#define FTREE_API __attribute__((visibility("default")))

#ifdef __cplusplus
#define FTREE_BEGIN_DECLS extern "C" {
#define FTREE_END_DECLS }
#else
#define FTREE_BEGIN_DECLS
#define FTREE_END_DECLS
#endif

#endif
