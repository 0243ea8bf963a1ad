/* A TUM trajectory: lines of "timestamp tx ty tz qx qy qz qw", and comments after a #. */
#include "client/formats/recordings/table/tum.h"

#include "client/formats/text/lines.h"
#include "client/formats/text/number.h"
#include "client/formats/text/titles.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    FIELDS = 8,
    KITTI_FIELDS = 12,
    PREAMBLE_MAX = 100, /* lines that are not poses, before the file is taken for something else */
    FAULT_SIZE = 160
};

typedef struct field {
    const char *text;
    size_t length;
} field;

#define BLANKS " \t\v\f\""

/* Fields are parted by blanks, or by one comma or semicolon. Returns how many there are, less the
 * empty ones at the end, and keeps the first FIELDS. */
static size_t split(const char *text, field fields[FIELDS]) {
    size_t count = 0;
    for (size_t i = 0; *(text += strspn(text, BLANKS)) != '\0' && *text != '#'; i++) {
        size_t length = strcspn(text, BLANKS ",;#");
        if (i < FIELDS)
            fields[i] = (field){text, length};
        if (length > 0)
            count = i + 1;
        text += length;
        text += strspn(text, BLANKS);
        text += *text == ',' || *text == ';';
    }
    return count;
}

static bool refuse_field(char fault[FAULT_SIZE], const field *bad, const char *wanted) {
    snprintf(fault, FAULT_SIZE, "\"%.*s\" is not %s", bad->length < 40 ? (int)bad->length : 40,
             bad->text, wanted);
    return false;
}

static const char *guess_layout(const char *text, size_t count) {
    if (count > FIELDS && !strchr(text, '.') && strchr(text, ',') && strpbrk(text, " \t;"))
        return " (decimals take a point, not a comma)";
    return count == KITTI_FIELDS ? " (KITTI poses have 12, and no stamps)" : "";
}

/* `titled` is how many columns a header has named. */
static bool parse(const char *text, const field fields[FIELDS], size_t count, size_t titled,
                  tf_transform *transform, char fault[FAULT_SIZE]) {
    if (count != FIELDS && count != titled) {
        snprintf(fault, FAULT_SIZE,
                 "it has %zu fields, not the 8 of \"timestamp tx ty tz qx qy qz qw\"%s", count,
                 guess_layout(text, count));
        return false;
    }
    if (!text_parse_seconds(fields[0].text, fields[0].length, &transform->stamp))
        return refuse_field(fault, &fields[0], "a time in seconds (not nanoseconds)");
    double v[FIELDS];
    for (int i = 1; i < FIELDS; i++)
        if (!text_parse_number(fields[i].text, fields[i].length, &v[i]))
            return refuse_field(fault, &fields[i], "a finite number");
    transform->parent_from_frame =
        (ftree_pose){.translation = {v[1], v[2], v[3]}, .rotation = {v[4], v[5], v[6], v[7]}};
    return true;
}

/* What stands before the first pose. It is reported only once the file proves to be a trajectory,
 * or not to be one. */
typedef struct preamble {
    size_t count;
    size_t line; /* the first that starts as a pose would or, failing that, the first of all */
    bool starts_as_pose;
    char fault[FAULT_SIZE];
} preamble;

static void note_preamble(preamble *before, size_t line, const field *first, const char *fault) {
    bool starts_as_pose = isdigit((unsigned char)first->text[0]);
    if (before->count++ > 0 && (before->starts_as_pose || !starts_as_pose))
        return;
    before->line = line;
    before->starts_as_pose = starts_as_pose;
    snprintf(before->fault, sizeof before->fault, "%s", fault);
}

/* Of a header that starts with TUM's columns and may add others, such as a covariance. Else FIELDS.
 */
static size_t count_titles(const char *text) {
    field titles[FIELDS];
    size_t count = split(text + strspn(text, "#" BLANKS), titles);
    for (int i = 1; i < FIELDS && count > FIELDS; i++)
        if (titles[i].length == 0 ||
            tolower((unsigned char)titles[i].text[titles[i].length - 1]) != " xyzxyzw"[i])
            return FIELDS;
    return count > FIELDS ? count : FIELDS;
}

static bool read_lines(reader *self, text_lines *lines, int fd, double size) {
    const recording_options *options = self->options;
    tf_transform transform = {.frame = options->frame ? options->frame : "camera",
                              .parent = options->parent ? options->parent : "world",
                              .space = ""};
    preamble before = {0};
    bool started = false;
    size_t titled = FIELDS;
    text_line line = {0};
    double progress = 0;
    while (!reader_stopped(self) && before.count < PREAMBLE_MAX && text_lines_next(lines, &line)) {
        text_order order = started ? TEXT_NO_ORDER : text_pose_order(line.text);
        if (order == TEXT_USUAL_ORDER)
            titled = count_titles(line.text);
        if (order == TEXT_OTHER_ORDER)
            return reader_fail(self,
                               "line %zu names the columns in another order; a TUM trajectory is "
                               "\"timestamp tx ty tz qx qy qz qw\"",
                               line.number);
        field fields[FIELDS];
        char fault[FAULT_SIZE];
        size_t count = split(line.text, fields);
        if (count == 0)
            continue;
        if (!parse(line.text, fields, count, titled, &transform, fault)) {
            if (started)
                reader_skip(self, "line %zu: skipped a pose of \"%s\": %s", line.number,
                            transform.frame, fault);
            else
                note_preamble(&before, line.number, &fields[0], fault);
            continue;
        }
        if (!started && before.count > 0)
            reader_notice(self, "skipped %zu line(s) before the first pose of \"%s\"; line %zu: %s",
                          before.count, transform.frame, before.line, before.fault);
        started = true;
        if (self->messages % 64 == 0)
            progress = (double)lseek(fd, 0, SEEK_CUR) / size;
        reader_announce(self, (recording_message){transform.stamp, false, progress});
        self->sink->transform(self->sink->context, &transform);
    }

    const char *failure = text_lines_error(lines);
    if (started && failure)
        reader_notice(self, "line %zu: %s; played as far as it goes", line.number, failure);
    if (started || reader_stopped(self))
        return true;
    if (before.count == 0 && !failure)
        return reader_fail(self, "there are no poses in it");
    return reader_fail(self, "not MCAP, a rosbag2 file or a TUM trajectory (line %zu: %s)",
                       before.count ? before.line : line.number,
                       before.count ? before.fault : failure);
}

bool tum_read(reader *self, int fd, const char *path) {
    (void)path;
    off_t size = lseek(fd, 0, SEEK_END);
    if (size < 0 || lseek(fd, 0, SEEK_SET) != 0)
        return reader_fail(self, "cannot read it: %s", strerror(errno));
    text_lines *lines = text_lines_open_fd(fd);
    if (!lines)
        return reader_fail(self, "out of memory");
    bool done = read_lines(self, lines, fd, size > 0 ? (double)size : 1);
    text_lines_close(lines);
    return done;
}
