#include "code/apl.h"

#include <stddef.h>
#include <uchar.h>

#include "util/macros.h"

/* Two characters, and the sign that they make. */
static const char16_t *const overstrikes[] = {
    u"'.!", u"○|⌽", u"○\\⍉", u"○-⊖",  u"○*⍟", u"/-⌿", u"\\-⍀", u"∆|⍋", u"∇|⍒", u"∇~⍫",
    u"∩∘⍝", u"⎕'⍞", u"⎕÷⌹",  u"⊥⊤⌶",  u"∨~⍱", u"∧~⍲", u"∆_⍙",  u"⊥∘⍎", u"⊤∘⍕", u"[]⌷",
    u"⎕=⌸", u"⎕∘⌻", u"⎕○⌼",  u"⎕\\⍂", u"⎕/⍁", u"⎕:⍠", u"*¨⍣",  u"∘¨⍤", u"○¨⍥", u"~¨⍨",
    u"0~⍬", u"∊_⍷", u"⍳_⍸",  u"⍺_⍶",  u"⍵_⍹", u"=_≡", u"≠_≢",  u",-⍪", u"⊂_⊆", u"⊃_⊇",
    u"<>⋄", u"[-⊢", u"]-⊣",  u"(-{",  u")-}", u"⎕←⍇", u"⎕→⍈",  u"⎕↑⍐", u"⎕↓⍗", u"⎕∨⍌",
    u"⎕∧⍓", u"⎕<⍃", u"⎕>⍄",  u"⎕∆⍍",  u"⎕∇⍔", u"⎕≠⍯", u"⎕?⍰",  u"←|⍅", u"→|⍆", u"↑-⍏",
    u"↓-⍖", u"⊥_⍊", u"⊤¯⍑",  u"'_⍘",  u"∘_⍛", u"○_⍜", u"⊤¨⍡",  u"∇¨⍢", u">¨⍩", u"∪|⍦",
    u"⊂|⍧", u"|~⍭", u";_⍮",  u"○∘⌾",  u"○+⊕", u"○×⊗", u"+_±",  u"S|$", u"C|¢", u"/:%",
};

/* The usual form, and then the others. */
static const char16_t *const variants[] = {
    u"∊∈ϵε", u"|∣│¦", u"*⋆∗", u"-−–", u"∧^⋀", u"∨⋁",  u"~∼˜", u"⍺α",
    u"⍵ω",   u"⍳ιɩ",  u"⍴ρ",  u"∆Δ",  u"⎕▯□", u"○◯",  u"∘◦",  u"¯‾",
    u"∩⋂",   u"∪⋃",   u"⊥⟂",  u"≤⩽",  u"≥⩾",  u"'’‘", u"⋄◊◇", u" \u00A0",
};

uint32_t apl_compose(uint32_t one, uint32_t other)
{
    for (size_t i = 0; i < COUNT(overstrikes); i++) {
        const char16_t *row = overstrikes[i];

        if ((row[0] == one && row[1] == other) || (row[0] == other && row[1] == one))
            return row[2];
    }
    return 0;
}

bool apl_decompose(uint32_t sign, uint32_t parts[2])
{
    /* Some interpreters keep the underscored alphabet in the circled one. */
    if (sign >= u'Ⓐ' && sign <= u'Ⓩ') {
        parts[0] = 'A' + (sign - u'Ⓐ');
        parts[1] = '_';
        return true;
    }
    for (size_t i = 0; i < COUNT(overstrikes); i++) {
        if (overstrikes[i][2] == sign) {
            parts[0] = overstrikes[i][0];
            parts[1] = overstrikes[i][1];
            return true;
        }
    }
    return false;
}

uint32_t apl_usual_form(uint32_t character)
{
    if (character >= 'a' && character <= 'z')
        return character - 'a' + 'A';
    for (size_t i = 0; i < COUNT(variants); i++)
        for (const char16_t *form = variants[i]; *form != 0; form++)
            if (*form == character)
                return variants[i][0];
    return character;
}
