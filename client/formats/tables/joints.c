#include "client/formats/tables/joints.h"

#include <frametree/math.h>

#include <stdlib.h>
#include <string.h>

static bool is_pair(table_field field) {
    return memchr(field.text, '=', field.length) != NULL;
}

static bool has_pairs(const table_rows *rows) {
    return is_pair(rows->fields.items[0]) || is_pair(rows->fields.items[rows->count - 1]);
}

/* If the first `length` bytes of the title name a joint, they are replaced by its exact name. */
static table_quantity take_joint_name(table_joints *self, table_title *title, size_t length) {
    char name[TABLE_TITLE_SIZE] = "";
    const char *exact = self->spell_joint(self->context, memcpy(name, title->text, length));
    table_quantity quantity = self->find_joint(self->context, exact);
    if (quantity != TABLE_UNITLESS) {
        snprintf(title->text, sizeof title->text, "%s", exact);
        *title->name = '\0';
    }
    return quantity;
}

/* A joint whose whole name is the title, such as "finger_m", wins over a name with a unit. */
static table_quantity find_titled_joint(table_joints *self, table_title *title) {
    table_title parsed;
    table_title_parse(&parsed, title->text, strlen(title->text));
    table_quantity quantity = take_joint_name(self, title, strlen(title->text));
    if (quantity == TABLE_UNITLESS)
        return take_joint_name(self, title, title->name_length);
    if (strcmp(parsed.unit, title->unit) == 0)
        *title->unit = '\0';
    return quantity;
}

static table_match match(table *base, const table_header *header) {
    for (size_t i = 0; i < header->titles.count; i++) {
        table_title title = header->titles.items[i];
        if (find_titled_joint((table_joints *)base, &title) != TABLE_UNITLESS)
            return TABLE_MATCH_COMPLETE;
    }
    return header->comment ? TABLE_MATCH_NONE : TABLE_MATCH_PARTIAL;
}

static bool add_position(table_joints *self, const char *name) {
    return array_push(&self->positions, ((ftree_position){.joint = name})) ||
           table_refuse(&self->table.rows, self->table.rows.line.number, "out of memory");
}

/* A column that is not a joint is skipped if it holds text or counts the rows. One that holds other
 * numbers may be a mistyped joint, so it is kept, and the daemon refuses it. */
static bool is_skipped(const table *self, size_t at) {
    const table_title *title = table_title_at(self, at);
    return table_title_is_index(title) || table_stamp_rank(title) > 0 ||
           !table_field_is_number(table_rows_field(&self->rows, at));
}

static bool bind_column(table_joints *self, size_t at) {
    table *base = &self->table;
    table_title *title = &base->header.titles.items[at];
    table_quantity quantity = find_titled_joint(self, title);
    if (title->numeric || (quantity == TABLE_UNITLESS && is_skipped(base, at)))
        return true;
    for (size_t i = 0; i < self->positions.count; i++)
        if (strcmp(self->positions.items[i].joint, title->text) == 0)
            return table_refuse(&base->rows, base->rows.line.number,
                                "the header has two columns for the joint '%s'", title->text);
    if (self->degrees && quantity == TABLE_ANGLE && !*title->unit)
        table_unit_parse(title->unit, "deg", 3);
    table_column column;
    return table_use_column(base, at, quantity, &column) && add_position(self, title->text) &&
           (array_push(&self->columns, column) ||
            table_refuse(&base->rows, base->rows.line.number, "out of memory"));
}

/* A joint may have a name such as "gps_time" or "sec". Its column is then not the stamp. */
static void hide_joints_from_stamp(table_joints *self) {
    for (size_t i = 0; i < self->table.header.titles.count; i++) {
        table_title *title = &self->table.header.titles.items[i];
        if (table_stamp_rank(title) > 0 &&
            self->find_joint(self->context, title->text) != TABLE_UNITLESS)
            *title->name = *title->unit = '\0';
    }
}

static bool bind(table *base) {
    table_joints *self = (table_joints *)base;
    table_rows *rows = &base->rows;
    self->positions.count = self->columns.count = 0;
    base->has_names = self->has_pairs = has_pairs(rows) && !base->preamble.has_header &&
                                        !base->options.columns &&
                                        !(base->header.line && rows->numbers > 1);
    if (self->has_pairs) {
        base->width = base->header.titles.count = base->header.line = 0;
        return true;
    }
    hide_joints_from_stamp(self);
    if (!table_find_stamp(base, &self->stamp))
        return false;
    for (size_t i = 0; i < base->header.titles.count; i++)
        if (!bind_column(self, i))
            return false;
    rows->wanted = self->columns.count + (self->stamp.column.at != TABLE_NO_COLUMN);
    return self->columns.count > 0 ||
           table_bad_row(rows, "expected NAME=POSITION, or a header that names the joints");
}

bool table_joints_open(table_joints *self, text_lines *lines, const table_options *options) {
    static const table_layout layout = {.wanted = 2,
                                        .usual = "",
                                        .numbers_help = ", such as elbow=2",
                                        .exact_width = true,
                                        .match = match,
                                        .bind = bind,
                                        .is_data = has_pairs};
    return table_open(&self->table, &layout, lines, options);
}

void table_joints_close(table_joints *self) {
    free(self->columns.items);
    free(self->positions.items);
    table_close(&self->table);
}

static bool read_pair(table_joints *self, table_field field) {
    table_rows *rows = &self->table.rows;
    char *name = table_field_string(field), *value = strrchr(name, '=');
    if (!value)
        return table_bad_row(rows, "'%s' is not NAME=POSITION, and no header names the joints",
                             name);
    *value++ = '\0';
    if (!add_position(self, name))
        return false;
    double *position = &self->positions.items[self->positions.count - 1].position;
    if (!table_read_number(rows, (table_field){value, strlen(value), false}, false, position))
        return false;
    if (self->degrees && self->find_joint(self->context, name) != TABLE_LENGTH)
        *position = ftree_radians(*position);
    return true;
}

static bool read_pairs(table_joints *self) {
    table_rows *rows = &self->table.rows;
    self->positions.count = 0;
    self->has_stamp = !is_pair(rows->fields.items[0]);
    if (self->has_stamp && !table_read_time(rows, rows->fields.items[0], 1, &self->time))
        return false;
    if (self->has_stamp && rows->count == 1)
        return table_bad_row(rows, "expected NAME=POSITION after the stamp");
    for (size_t i = self->has_stamp; i < rows->count; i++)
        if (!read_pair(self, rows->fields.items[i]))
            return false;
    return true;
}

bool table_joints_read(table_joints *self) {
    if (self->has_pairs)
        return read_pairs(self);
    self->has_stamp = self->stamp.column.at != TABLE_NO_COLUMN;
    if (self->has_stamp && !table_read_stamp(&self->table, &self->stamp, &self->time))
        return false;
    for (size_t i = 0; i < self->columns.count; i++)
        if (!table_read_column(&self->table, self->columns.items[i],
                               &self->positions.items[i].position))
            return false;
    return true;
}
