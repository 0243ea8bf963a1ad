/* The tables of the database, as a list of migration steps. */
#ifndef SERVER_STORE_SCHEMA_H
#define SERVER_STORE_SCHEMA_H

/* The SQL that takes a file from this version to the next; NULL for the newest. */
const char *schema_step(int version);

#endif
