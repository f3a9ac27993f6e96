import type { Wording } from '../wording';
import { ar } from './ar';
import { bn } from './bn';
import { cs } from './cs';
import { da } from './da';
import { de } from './de';
import { en } from './en';
import { es } from './es';
import { fa } from './fa';
import { fi } from './fi';
import { fr } from './fr';
import { he } from './he';
import { hi } from './hi';
import { id } from './id';
import { it } from './it';
import { ja } from './ja';
import { ko } from './ko';
import { nb } from './nb';
import { nl } from './nl';
import { pl } from './pl';
import { ptBR } from './pt-BR';
import { ptPT } from './pt-PT';
import { ro } from './ro';
import { ru } from './ru';
import { sv } from './sv';
import { th } from './th';
import { tr } from './tr';
import { uk } from './uk';
import { vi } from './vi';
import { zh } from './zh';
import { zhHant } from './zh-Hant';

/** The built-in languages, by tag. */
export const WORDINGS: Readonly<Record<string, Wording>> = {
  en,
  ko,
  ja,
  zh,
  'zh-Hant': zhHant,
  es,
  'pt-BR': ptBR,
  'pt-PT': ptPT,
  fr,
  de,
  it,
  nl,
  pl,
  tr,
  ru,
  uk,
  ar,
  he,
  fa,
  hi,
  bn,
  id,
  vi,
  th,
  sv,
  da,
  nb,
  fi,
  cs,
  ro,
};
