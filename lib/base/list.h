/* A doubly linked list whose links live inside its members. All zeros is an empty list. */
#ifndef MMTEL_BASE_LIST_H
#define MMTEL_BASE_LIST_H

#include <stddef.h>

struct link {
    struct link *previous, *next;
};

struct list {
    struct link *first, *last;
};

#define LIST_EACH(at, list) for (struct link * (at) = (list)->first; (at); (at) = (at)->next)

static inline void list_append(struct list *list, struct link *link)
{
    *link = (struct link){.previous = list->last};
    *(list->last ? &list->last->next : &list->first) = link;
    list->last = link;
}

static inline void list_remove(struct list *list, struct link *link)
{
    *(link->previous ? &link->previous->next : &list->first) = link->next;
    *(link->next ? &link->next->previous : &list->last) = link->previous;
    *link = (struct link){0};
}

#endif
