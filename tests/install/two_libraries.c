// Uses libwsp.a and a second Rust static library in one program.

#include <wsp.h>

int other_catches_a_panic(void);

int main(void) {
    wsp_builder *builder = NULL;
    const int made = wsp_builder_new(2, 2, &builder, NULL) == WSP_OK;
    wsp_builder_free(builder);
    return made && other_catches_a_panic() ? 0 : 1;
}
