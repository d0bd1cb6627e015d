// A callback's context is a cgo.Handle. It is an integer, which Go must never see as a pointer.

#include "_cgo_export.h"

static uint32_t judge(void *context, const uint8_t *pattern, size_t length) {
    return wspGoJudge((uintptr_t)context, (uint8_t *)pattern, length);
}

static void release(void *context) { wspGoRelease((uintptr_t)context); }

wsp_status wspGoAddCallback(wsp_builder *builder, const uint32_t *scope, size_t scope_length,
                            uintptr_t context, uint32_t flags, uint32_t *constraint,
                            wsp_error **error) {
    return wsp_builder_add_callback(builder, scope, scope_length, judge, (void *)context, release,
                                    flags, constraint, error);
}
