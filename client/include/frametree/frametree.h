/* All of libframetree. */
#ifndef FRAMETREE_FRAMETREE_H
#define FRAMETREE_FRAMETREE_H

#include <frametree/client.h>
#include <frametree/math.h>
#include <frametree/mirror.h>
#include <frametree/query.h>
#include <frametree/tree.h>

#endif
