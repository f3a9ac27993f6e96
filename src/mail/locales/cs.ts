import type { Wording } from '../wording';

/** Model-translated. */
export const cs: Wording = {
  '*': {
    title: 'Váš ověřovací kód[ pro {appName}]',
    instruction: 'Pro potvrzení e-mailové adresy zadejte tento kód tam, kde jste o něj požádali.',
    expiry: 'Platnost kódu: {duration}.',
    reference: 'Označení žádosti: {reference}',
    linkIntro: 'Nebo pokračujte v prohlížeči, ve kterém jste o kód požádali:',
    linkButton: 'Pokračovat',
    keepSecret: 'Tento kód nikomu nesdělujte.',
    notYou: 'Pokud jste o kód nežádali, tento e-mail ignorujte. Bez kódu se nic nestane.',
    actionTitle: 'Váš schvalovací kód[ pro {appName}]',
    actionInstruction:
      'Tímto kódem schválíte níže uvedenou akci. Zadejte ho, jen pokud jsou všechny údaje správné.',
    actionNotYou:
      'Pokud jste o to nežádali, kód nezadávejte. K vašemu účtu může být přihlášen někdo jiný, proto účet ihned zabezpečte a kontaktujte podporu.',
    accountExistsTitle: 'Účet[ {appName}] už máte',
    accountExists:
      'Někdo požádal o kód pro tuto adresu, ale účet s ní už existuje. Přihlaste se, nebo si obnovte heslo, pokud jste ho zapomněli.',
    noAccountTitle: 'Žádný účet[ {appName}] tuto adresu nepoužívá',
    noAccount:
      'Někdo požádal o kód pro tuto adresu, ale žádný účet s ní neexistuje. Možná jste se zaregistrovali s jinou adresou.',
    noticeNotYou: 'Pokud jste to nebyli vy, tento e-mail ignorujte. Nic se nezměnilo.',
    passwordChangedTitle: 'Vaše heslo[ ve službě {appName}] bylo změněno',
    passwordChanged:
      'Heslo k vašemu účtu[ ve službě {appName}] bylo změněno. Pokud jste to byli vy, nemusíte nic dalšího dělat.',
    passwordChangedNotYou:
      'Pokud jste to nebyli vy, může mít k vašemu účtu přístup někdo jiný. Ihned si obnovte heslo a kontaktujte podporu.',
    emailChangedTitle: 'Vaše e-mailová adresa[ ve službě {appName}] byla změněna',
    emailChanged:
      'Váš účet[ ve službě {appName}] nyní místo této adresy používá {newEmail}. Pokud jste to byli vy, nemusíte nic dalšího dělat.',
    emailChangedNotYou:
      'Pokud jste to nebyli vy, může mít k vašemu účtu přístup někdo jiný. Ihned kontaktujte podporu, abyste účet získali zpět.',
    helpButton: 'Získat pomoc',
    invitationTitle: 'Pozvánka [do služby {appName} ]od uživatele {invitedBy}',
    invitation:
      '{invitedBy} vám posílá pozvánku[ do služby {appName}]. Otevřete ji, přečtěte si podrobnosti a rozhodněte se, zda ji přijmete.',
    invitationButton: 'Zobrazit pozvánku',
    invitationUnexpected:
      'Pokud odesílatele neznáte, můžete tento e-mail ignorovat. Dokud pozvánku nepřijmete, nic se nestane.',
  },
  'sign-up': {
    title: 'Váš registrační kód[ pro {appName}]',
    instruction: 'Zadáním tohoto kódu si vytvoříte účet s touto e-mailovou adresou.',
  },
  'change-email': {
    title: 'Potvrďte svou novou e-mailovou adresu[ pro {appName}]',
    instruction: 'Zadáním tohoto kódu nastavíte tuto adresu jako nový e-mail svého účtu.',
  },
  'reset-password': {
    title: 'Váš kód pro obnovení hesla[ k účtu {appName}]',
    instruction:
      'Po zadání tohoto kódu si nastavíte nové heslo. Ten, komu kód sdělíte, může převzít váš účet.',
  },
  'sign-in': {
    title: 'Váš kód pro přihlášení[ k účtu {appName}]',
    instruction:
      'Zadáním tohoto kódu se přihlásíte. Ten, komu kód sdělíte, se může přihlásit k vašemu účtu.',
  },
};
