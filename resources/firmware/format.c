/* The formatter behind printf: integers and strings, with no buffer and no heap. */
#include <stdbool.h>

#include "runtime.h"

typedef struct {
    void (*put)(char);
    int count;
    /* Of the conversion in hand. */
    int width;
    bool left, zeros;
} Output;

static void emit(Output *out, char character, int times)
{
    for (; times > 0; times--, out->count++) out->put(character);
}

static void emit_padded(Output *out, bool negative, const char *text, int length)
{
    int padding = out->width - length - negative;
    if (!out->left && !out->zeros) emit(out, ' ', padding);
    emit(out, '-', negative);
    if (!out->left && out->zeros) emit(out, '0', padding);
    while (length--) emit(out, *text++, 1);
    if (out->left) emit(out, ' ', padding);
}

static void emit_number(Output *out, char conversion, unsigned value)
{
    bool is_signed = conversion == 'd' || conversion == 'i';
    bool negative = is_signed && (int)value < 0;
    unsigned base = is_signed || conversion == 'u' ? 10 : 16;
    const char *digits = conversion == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
    char text[10], *const end = text + sizeof text, *first = end;
    if (negative) value = -value;
    do *--first = digits[value % base];
    while (value /= base);
    if (conversion == 'p') *--first = 'x', *--first = '0';
    emit_padded(out, negative, first, end - first);
}

int vformat(void (*put)(char), const char *format, va_list arguments)
{
    Output out = {.put = put};
    for (; *format; format++) {
        if (*format != '%') {
            emit(&out, *format, 1);
            continue;
        }
        out.width = out.left = out.zeros = 0;
        while (*++format == '-' || *format == '0') *(*format == '-' ? &out.left : &out.zeros) = true;
        while (*format >= '0' && *format <= '9') out.width = out.width * 10 + *format++ - '0';
        if (*format == 'l' || *format == 'z') format++;
        switch (*format) {
        case 'd': case 'i': case 'u': case 'x': case 'X': case 'p':
            emit_number(&out, *format, va_arg(arguments, unsigned));
            break;
        case 's': {
            const char *text = va_arg(arguments, const char *);
            emit_padded(&out, false, text, strlen(text));
            break;
        }
        case 'c':
            emit_padded(&out, false, &(char){va_arg(arguments, int)}, 1);
            break;
        case '%':
            emit(&out, '%', 1);
            break;
        default:
            /* The size of its argument is unknown, so nothing after it can be trusted. */
            for (const char *note = "<unsupported format>"; *note; note++) emit(&out, *note, 1);
            return -1;
        }
    }
    return out.count;
}
