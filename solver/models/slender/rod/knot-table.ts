/**
 * A braid word for each prime knot of up to ten crossings, in the order of Rolfsen's table with the
 * Perko pair counted once. The words are those of the Knot Atlas (Bar-Natan, Morrison and others).
 */
const WORDS = {
  3: 'aaa',
  4: 'aBaB',
  5: 'aaaaa aaabAb',
  6: 'aabACbC aaaBaB aaBaBB',
  7: 'aaaaaaa aaabAbcBc AAAAABaB AABaBBCbC aaaabAbb aaBacBc AbAbCbC',
  8: `aabAbcBDcD aaaaaBaB aabACbCDcD aaaBaBCbC AAAbAAAb aaaabACbC AAAAbAbb AAABacBcc aaaBaBBB
    AAAbAAbb aabAbbCbC aBacBDcD aaBaBBCbC aaabAbCbC aaBacbbbc aaBaaBaB aaBaBaBB aBaBaBaB
    AAABAAAB AAAbaaab aaabAAbb`,
  9: `aaaaaaaaa aaabAbcBcdCd AAAAAAABaB aaaaabAbcBc AABaBBCbCDcD aaaaaabAbb aaaabAbcBcc aaBaBCbdCd
    aaaaabAbbb AABaBBBBCbC AAAAbACbC aaBacBcdCd AAAABaBBCbC AABacBcDcD AAABacBDcD AAAABBaBBB
    AbAbbbCbC aaabAbbbcBc AbAbbcBDcD aaaBacBcc AABaBcBDcD aBaBcBBBc aaabAbbcBcc aaBacBBBc
    aaBacbbDcD AAAbAbCbC aaBaBBcBc aaBacBBcc AbbCbAbCb aaBBaBcBc aaBaBcBcc AAbAbACbC aBaBBacBc
    aBaBcBaBc aabAbbcBBdCbdc AAAbAACbC aaBacBADcBcD aabbCbAbccb AABacbADCbCD aBacBacBc
    aabACBBdcBcd AAAbaaCbC AAABAAcBc aaabAACbC aabAbacBc aBaBcbAbc aBaBCBaBC AABaBAcBaBc
    AABAAcBaBCC`,
  10: `aabAbcBcdCEdE aaaaaaaBaB aabAbcBDcDEdE aaaBaBCbCDcD AAAAAAbAbb aaaaaabACbC aabAbcBccDcD
    aaaaaBaBCbC AAAAAbAbbb aaBaBBCbCDcD aaaabACbCDcD AAAAABacBcc aabACbdCEdE aaaaabAbCbC
    AAAAbAbcBcc AABaBBcBcdCd aaaaBaBBBB aaabAbCbCDcD aaaaBaBBCbC aaaabAbcBDcD aabAbbbbCbC
    AAAABacBccc aaBaBBBBCbC aabAbbbcBDcD aaaabAbbCbC aaaBaBBBCbC aaaabAbCbCC AABaBBCbdCdd
    aaaBacBDcD aabAbbcBcDcD aaabACbCCDcD AAAbAbbcBcc aabAbCbCCDcD AAABaBCbdCdd aBaBCbdCEdE
    aaabAbcBcDcD aaabACbCDcDD aaabAbbcBDcD aaabAbbbCbC AAABaBBcBcc AbAbbCbdCd aaBaBcBDcD
    aaBacBDcDD aaBacBcDcD aBaBcBcDcD AAAAAbAAAb AAAAAbAAbb aaaaBBaBBB aaaaBacbbbc AABaBBcBBBc
    AABaBBcBBcc AAAbAAbbcBc aabAbCbdcccd AAAbAAbcBcc aaabACbdcccd AAABaBcBBBc AAABaBcBBcc
    AbACbdccEdE aBaBcBBDcD aBaBBcBcbdCd AAAbAAAbcBc AAAAbAAAbb aaBacbbbcdCd AAAbAAAbbb
    AABaBcBBBcc aaaBacbbbcc aaabAbcBBDcbDc AAbAbbcBBdCbdc AABacBADcBcD aBacBBBDcD aaBacBBDcD
    AAAABBaBcBc aabAbaCbCdCd aabAbbcBBDcbDc AbAbCbbDcBDC AAAABacBBBc AAAABacBBcc aabAbaCbdCdd
    aaaBBaaBBB aaaBaacbbbc AAbACBBdcccd aaaaBaBaBB AABaBcBBcBc AAABacBBcBc aaaaBaaBaB
    aaBaBaBBCbC AAABacBcBcc aBacBcBDcD aBaBCbadcBcd aaBaBCbaCBB aaaBaBBaBB AAABBcBaBcB
    aaBaaBaBCbC AAAbAAbbAb aaBBcBaBCCB aBAcBAcDcBcD AABaBAcBaBCdCd aabbCbAbbCb aaBaaBBaBB
    aaaBaaBaaB AAABaCbACBBDcD aaBacBaBBCC aabACbbCbbC aaaBBaBaBB AAbACBBdcBcd AAAbAbAAbb
    aaBaCBBdCbCd AAbAACbAbcc aaBaBBaaBB aBacbbbDCbCD AABBcBBaBcB aaaBaBaBaB AAABcBaBcBc
    aabACbCbCbC AbACBBdcBccd aaBaaBaBaB AABBcBaBcBc AAbAbAbbAb aaBacBaBCCB aabACBadcbbccd
    aabCbAbCbCb AABcBacBcBc aBaBaBaBaB AAAAABAAAB AAAAAbaaab aaaaabAAAb aaaaabAAbb AAABAABBCbC
    AAAbaaCbaCb AAAbaabbcBc aaabAAbbcBc AAAbaabcBcc aaabAAbcBcc AAABAABCbCC AAABaBcbbbc
    AbAbcBBDcD aBaBcbbDcD aBaBCBBdCd AAAABAAABB AAAbaaabcBc AAAAbaaabb AAABAAABCbC aaaabAAAbb
    aabAbaCbaCB aabAbacbAbc aaBaBAcBaBc AAAbAbcBaBc aaaabAAbAb aaaabAbAbb AAAbAACbaCB
    AAABaaCbACb aaabbaabbb aaabaaCBBBC AABaBACBBBC AAABaaBaaB aaaBAAcbAbc AAABBaBaBB aaabAACBaBC
    aaabAbAAbb AAABAAcBaBc aaabAbaabb aabAAbbaCbC AAbaaCBaBBC AAbAbbcBaBc AABacBaBCCB`,
};

/** By the number of crossings. */
export const BRAID_WORDS: ReadonlyMap<number, readonly string[]> = new Map(
  Object.entries(WORDS).map(([crossings, words]) => [Number(crossings), words.split(/\s+/)]),
);
