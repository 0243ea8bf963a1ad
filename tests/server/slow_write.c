/* With $SLOW_WRITE, a `clear_history` of all frames makes that file, and holds up the loop until
 * the file is removed. It computes meanwhile, or sleeps if $SLOW_WRITE_SLEEPS is set. */
#include <frametree/tree.h>

#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <unistd.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
__typeof__(ftree_tree_clear_all_history) __real_ftree_tree_clear_all_history;

ftree_status __wrap_ftree_tree_clear_all_history(ftree_tree *tree, ftree_error *error) {
    const char *path = getenv("SLOW_WRITE");
    if (path) {
        int changes = inotify_init(), file = creat(path, 0600);
        inotify_add_watch(changes, path, IN_ATTRIB); /* Removing it changes its count of links. */
        while (access(path, F_OK) == 0)
            poll(&(struct pollfd){changes, POLLIN, 0}, 1, getenv("SLOW_WRITE_SLEEPS") ? 60000 : 0);
        close(changes);
        close(file);
    }
    return __real_ftree_tree_clear_all_history(tree, error);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
