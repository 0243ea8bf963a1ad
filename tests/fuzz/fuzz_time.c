/* Any text as a time. What is accepted must read back from its date, to the second. */
#include "client/formats/text/time.h"
#include "core/base/instant.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = strndup((const char *)data, size);
    ftree_time instant, again;
    setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
    if (text && !text_parse_time(text, 1700000000 * SECOND, &instant) &&
        instant > TIME_MIN + SECOND &&
        (text_parse_time(text_format_date(instant).text, 0, &again) || again > instant ||
         instant_distance(again, instant) >= (uint64_t)SECOND))
        abort();
    free(text);
    return 0;
}
