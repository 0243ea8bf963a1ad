#include "client/formats/tables/pose_columns.h"

#include "client/formats/tables/words.h"

enum {
    MOST_OF_A_POSE = 5 /* a line with this many of a pose's titles is not prose */
};

table_match table_match_pose(const table_header *header) {
    size_t at[3], known = 0;
    table_rotation rotation;
    if (table_find_position(header, false, at) == TABLE_FOUND &&
        table_find_rotation(header, &rotation) == TABLE_FOUND)
        return TABLE_MATCH_COMPLETE;
    for (size_t i = 0; i < header->titles.count; i++) {
        const table_title *title = &header->titles.items[i];
        known +=
            table_title_axis(title) || table_stamp_rank(title) > 0 ||
            words_contain_any("roll pitch yaw heading lat lon latitude longitude", title->name);
    }
    return known >= MOST_OF_A_POSE || (known >= 3 && !header->comment) ? TABLE_MATCH_PARTIAL
                                                                       : TABLE_MATCH_NONE;
}

bool table_refuse_pose_header(table *self, size_t line) {
    return table_refuse(&self->rows, line,
                        "a header names the columns in another order, or by unknown titles; use "
                        "the titles x y z qx qy qz qw, in the header or with --columns");
}

bool table_refuse_duplicate(table *self, const size_t at[2]) {
    return table_refuse(&self->rows, table_header_line(self),
                        "a header names a part of the pose twice, as '%s' (column %zu) and '%s' "
                        "(column %zu); choose with --columns",
                        table_title_at(self, at[0])->text, at[0] + 1,
                        table_title_at(self, at[1])->text, at[1] + 1);
}
